# SPDX-License-Identifier: MIT OR GPL-2.0-only
# Bash completion for ckdctl. Commands and options come from its own help.
# shellcheck shell=bash

_ckdctl() {
	local ckdctl=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices help

	COMPREPLY=()
	# Bash makes three words of --option=value.
	if [ "$previous" = = ]; then
		previous=${COMP_WORDS[COMP_CWORD - 2]}
	fi
	if [ "$COMP_CWORD" = 1 ]; then
		choices="$("$ckdctl" --help | awk '/^  [a-z]/ { print $1 }') --help --version"
	else
		help=$("$ckdctl" "$command" --help 2>/dev/null) || return 0
		case $previous:$word in
		--block:*)	choices="linux raw" ;;
		--capacity:*)	choices="real image" ;;
		--format:*)	choices="plain cckd cckd64 raw" ;;
		shadow:[!-]* | shadow:)	choices="list add merge drop" ;;
		*:-*)		choices="$(awk '/^  --/ { print $1 }' <<<"$help") --help" ;;
		*)		[ "$command" != detach ] || choices=$(compgen -G '/dev/ckd[0-9]*') ;;
		esac
	fi
	# With no choice, bash offers file names.
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _ckdctl ckdctl
