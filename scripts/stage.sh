#!/bin/sh
# Lays out the command, its man page and its completions under a prefix.
# Usage: stage.sh BINARY PREFIX, or stage.sh --remove PREFIX
# The texts come from bin/pnwr, as BINARY may be for another system.
set -eu
binary=$1 prefix=$2
umask 022

# place PATH MODE COMMAND... installs the command's output, whole or not at all.
place() {
	path=$prefix/$1 mode=$2
	shift 2
	if [ "$binary" = --remove ]; then
		rm -f "$path"
		return
	fi
	mkdir -p "$(dirname "$path")"
	if ! "$@" >"$path.new"; then
		rm -f "$path.new"
		return 1
	fi
	chmod "$mode" "$path.new"
	mv -f "$path.new" "$path"
}

place bin/pnwr 755 cat "$binary"
place share/man/man1/pnwr.1 644 bin/pnwr man
place share/bash-completion/completions/pnwr 644 bin/pnwr completion bash
place share/zsh/site-functions/_pnwr 644 bin/pnwr completion zsh
place share/fish/vendor_completions.d/pnwr.fish 644 bin/pnwr completion fish
