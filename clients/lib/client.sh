# shellcheck shell=sh
# What the shell clients share: the options, the address, the token and talking through nc.
# `make install` puts this text into each of them, so that an installed one can be copied alone.
# A script defines usage(), reads its options with take_option, and then calls check_settings.

version=1.1.0
address=${PANELD-} token=${PANELD_TOKEN-} token_file='' timeout='' patience=5 time_limit=''

common_usage() {
	cat <<-'END'

		Options, which go first:
		  -H, --host ADDRESS     HOST, HOST:PORT, IPV6, [IPV6]:PORT or the path of a socket
		                         (default: $PANELD, else localhost:13667)
		  -T, --token-file FILE  holds the daemon's token (default: $PANELD_TOKEN)
		  -t, --timeout TIME     how long to wait for an answer (default: 5s)
		  -h, --help             print this
		  -V, --version          print the version
	END
}

# Ends the script over a wrong option or setting.
refuse() {
	printf '%s\n' "${0##*/}: $1" >&2
	exit 2
}

# Reads one option from the front of its arguments, and sets $taken to the number of words used.
# Fails if the first argument is not one of the common options.
# shellcheck disable=SC2034 # the scripts read $taken
take_option() {
	case ${1-} in
	-h | --help) usage && common_usage && exit 0 ;;
	-V | --version) echo "${0##*/} $version" && exit 0 ;;
	--token | --token=*) refuse "every user can read a command line; use --token-file FILE or \$PANELD_TOKEN" ;;
	-[HTt] | --host | --token-file | --timeout)
		[ $# -gt 1 ] || refuse "$1 needs a value"
		taken=2 value=$2
		;;
	-[HTt]*) taken=1 value=${1#??} ;;
	--host=* | --token-file=* | --timeout=*) taken=1 value=${1#*=} ;;
	*) return 1 ;;
	esac
	case $1 in
	-H* | --host*) address=$value ;;
	-t* | --timeout*) timeout=$value ;;
	*) token_file=$value ;;
	esac
}

is_port() {
	case $1 in '' | *[!0-9]* | ??????*) return 1 ;; esac
	[ "$1" -ge 1 ] && [ "$1" -le 65535 ]
}

# Sets $peer_host and $peer_port, or leaves the port empty for a socket. Fails if it is no address.
split_address() {
	peer_host=$1 peer_port=13667
	case $1 in
	*://*) return 1 ;;
	*/*) peer_port='' && return ;;
	\[*\]) peer_host=${1#?} && peer_host=${peer_host%?} ;;
	\[*\]:*) peer_host=${1#?} peer_port=${1##*\]:} && peer_host=${peer_host%\]:*} ;;
	*:*:*) ;;
	*:*) peer_host=${1%:*} peer_port=${1#*:} ;;
	*) ! is_port "$1" || return ;;
	esac
	case $peer_host in '' | -* | *[][]*) return 1 ;; esac
	is_port "$peer_port"
}

# Prints a file as UTF-8, also if it was saved as UTF-16 or UTF-32. It is read once, as a pipe must be.
print_as_utf8() {
	bytes=$(od -An -v -b -N 16384 -- "$1" 2>/dev/null) || return
	bytes=$(printf %s "$bytes" | tr -d '\n' | tr -s ' ' '\134')
	case $bytes in
	'\000\000'*) encoding=UTF-32BE ;;
	????????'\000\000'*) encoding=UTF-32LE ;;
	'\376\377'* | '\000'*) encoding=UTF-16BE ;;
	'\377\376'* | ????'\000'*) encoding=UTF-16LE ;;
	*) encoding= ;;
	esac
	# shellcheck disable=SC2059 # $bytes holds nothing but octal escapes
	printf "$bytes" | if [ -n "$encoding" ] && command -v iconv >/dev/null; then
		iconv -f $encoding -t UTF-8
	else
		LC_ALL=C tr -d '\000\376\377'
	fi
}

# Prints the lines of its input that are not blank, without a byte order mark or blanks at the ends.
trim_lines() {
	LC_ALL=C awk '{ sub(/^\357\273\277/, ""); gsub(/^[ \t\r]+|[ \t\r]+$/, "") } $0 != ""'
}

# Prints a time in whole seconds, rounded up, since that is all that nc takes.
whole_seconds() {
	printf '%s\n' "$1" | LC_ALL=C awk '{
		$0 = tolower($0)
		ms = $0 * (/ms$/ ? 1 : /m$/ ? 60000 : 1000)
		if (!/^[0-9]*\.?[0-9]+(ms|s|m)?$/ || ms < 1 || ms > 3600000)
			exit 1
		print int((ms + 999) / 1000)
	}'
}

check_settings() {
	split_address "${address:=localhost}" ||
		refuse "\"$address\" is not an address; use HOST, HOST:PORT, [IPV6]:PORT or the path of a socket"
	[ -z "$timeout" ] || patience=$(whole_seconds "$timeout") ||
		refuse "--timeout must be from 1ms to 60m, such as 500ms, 10 or 10s, not \"$timeout\""
	# Not every nc applies -w to the wait for an answer.
	! command -v timeout >/dev/null || time_limit="timeout $((patience + 1))"
	if [ -n "$token_file" ]; then
		token=$(print_as_utf8 "$token_file") || refuse "cannot read the token file $token_file"
		token=$(printf '%s\n' "$token" | trim_lines | head -n 1)
		[ -n "$token" ] || refuse "$token_file holds no token"
	elif [ -n "$token" ]; then
		token=$(printf '%s\n' "$token" | trim_lines)
	fi
	[ -z "$token" ] || [ "$(printf %s "$token" | tr -d '\r\n')" = "$token" ] ||
		refuse "${token_file:-\$PANELD_TOKEN} must hold the token alone, on one line"
}

# Sends its arguments to paneld, one command each, or standard input if there are none. Prints the
# replies. With `quit` at the end, any nc will do.
talk() {
	if [ -n "$peer_port" ]; then is_unix=''; else is_unix=yes; fi
	{
		[ -z "$peer_port" ] || [ -z "$token" ] || printf 'auth %s\n' "$token"
		if [ $# -gt 0 ]; then printf '%s\n' "$@"; else cat; fi && echo quit
	} | $time_limit nc -w "$patience" ${is_unix:+-U} "$peer_host" ${peer_port:+"$peer_port"}
}

# The same, but prints only data, and fails at the first error or if nothing answers.
send() {
	talk "$@" | (
		why="no answer from $address; start paneld, or name it with --host or \$PANELD"
		while read -r word rest; do
			case $word in
			OK) why= ;;
			ERR) why=${rest#* } && break ;;
			*) printf '%s\n' "$word $rest" ;;
			esac
		done
		[ -z "$why" ] || { printf '%s\n' "${0##*/}: $why" >&2 && exit 1; }
	)
}
