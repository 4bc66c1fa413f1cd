# Prints index.html as C strings, with its style sheet and scripts in place of the lines that name
# them. A new string starts wherever page.c is to put the nonce.

function print_line(line) {
	gsub(/[\\"?]/, "\\\\&", line)
	print "\"" line "\\n\""
}

BEGIN { FS = "\"" }

/^<(script src=|link rel="stylesheet")/ {
	element = /^<script/ ? "script" : "style"
	file = "src/http/mirror/" $(NF - 1)
	print "\"<" element " nonce=\\\"\", \"\\\">\\n\""
	while ((status = (getline line < file)) > 0)
		print_line(line)
	if (status < 0) {
		print "cannot read " file > "/dev/stderr"
		exit 1
	}
	print_line("</" element ">")
	next
}

{ print_line($0) }
