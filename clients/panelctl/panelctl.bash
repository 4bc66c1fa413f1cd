# shellcheck shell=bash
# Bash completion for panelctl. It never asks the daemon, so it cannot hang.

# Prints what may follow the words of a command.
_panelctl_words() {
	local rows='1 2 3 4' any='blink= ttl= stale='
	case $#:${*,,} in
	0:) echo show watch pipe screen line put clear layout set value expire icon glyph page alert dismiss backlight \
		display invert cursor contrast tall rom sync get dump stats repair key ping help ;;
	1:help) _panelctl_words | sed 's/show \(watch\) pipe screen/\1 begin commit abort stream auth quiet quit/' ;;
	1:line | 1:put | 1:clear | 1:layout | 1:expire) echo "$rows" ;;
	1:pipe) echo "$rows" --percent --total --value ;;
	'2:pipe --percent' | '3:pipe --total '*) echo "$rows" --value ;;
	2:layout\ *) echo left center right split format bar spark big clock timer wrap log ;;
	*:layout\ *)
		case ${3,,} in
		left | center | right | split) echo "template= overflow= speed= $any" ;;
		format) echo "template= align= overflow= speed= $any" ;;
		bar) echo "template= min= max= value= track= $any" ;;
		spark) echo "template= min= max= value= $any" ;;
		big | wrap) echo "template= rows= align= $any" ;;
		log) echo "template= rows= overflow= speed= $any" ;;
		clock) echo "format= big= align= $any" ;;
		timer) echo "big= overflow= speed= $any" ;;
		esac
		;;
	2:value\ *) echo ttl= renew ;;
	1:icon) echo phone bell mail info wait calculator drive thermometer clock speaker left right \
		up down attention battery ;;
	'2:icon battery') echo 0 1 2 3 4 ;;
	3:icon\ battery\ *) echo blink ;;
	2:icon\ *) echo on off blink ;;
	1:page | 1:screen) echo main ;;
	2:page\ *) echo show remove expire duration= priority= ttl= ;;
	*:page\ *=*) echo duration= priority= ttl= ;;
	2:alert\ *) echo info warn crit ;;
	3:alert\ *) echo hold 10s 1m 1h ;;
	1:dismiss) echo all ;;
	1:backlight) echo on off blink auto ;;
	1:display) echo on off sleep ;;
	1:invert) echo on off ;;
	1:cursor) echo off "$rows" ;;
	3:cursor\ *) echo line block both invert ;;
	1:rom) echo a b c ;;
	10:glyph\ *) echo blink ;;
	1:tall) echo top middle bottom both off ;;
	1:key) echo Up Down Left Right Enter Escape ;;
	esac
}

_panelctl() {
	local typed=${COMP_LINE:0:COMP_POINT} current='' choices
	local -a words
	# COMP_WORDS would be split at the colon of net:2 and at the equals sign of an option.
	read -ra words <<<"$typed"
	if [[ $typed != *[[:space:]] ]]; then
		current=${words[-1]}
		unset 'words[-1]'
	fi
	set -- "${words[@]:1}"

	COMPREPLY=()
	while [[ ${1-} == -* ]]; do
		case $#:$1 in
		1:-f | 1:--file | 1:--token-file | 1:-H | 1:--host)
			compopt -o default 2>/dev/null
			[[ $1 != -H && $1 != --host ]] || mapfile -t COMPREPLY < <(compgen -A hostname -- "$current")
			return
			;;
		1:-t | 1:--timeout) return ;;
		*:-[fHt] | *:--file | *:--token-file | *:--host | *:--timeout) shift 2 ;;
		*) shift ;;
		esac
	done

	case $#:$current in
	0:-*) choices='--host --token-file --timeout --file --help --version' ;;
	*:overflow=*) choices='scroll smooth bounce clip ellipsis' ;;
	*:align=*) choices='left center right' ;;
	*:value=* | *:track=* | *:blink=*) choices='on off' ;;
	*:stale=*) choices='mark clear' ;;
	*:priority=*) choices='hidden background info foreground alert input' ;;
	*=*) return ;;
	*) choices=$(_panelctl_words "$@") ;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "${current#*=}")
	[[ ${COMPREPLY[*]} != *= ]] || compopt -o nospace 2>/dev/null
}

complete -F _panelctl panelctl
