#!/bin/sh
# Makes sure that pnwr will find Z3: the command if it can be had, else the library.
set -eu

command -v z3 >/dev/null 2>&1 && exit 0

echo "There is no z3 on PATH. Installing it with the system's package manager." >&2
if sh "$(dirname "$0")/install-packages.sh" z3 && command -v z3 >/dev/null 2>&1; then
	z3 --version >&2
elif PATH="$PATH:/sbin" ldconfig -p 2>/dev/null | grep -q 'libz3\.so'; then
	echo "The z3 command could not be installed. pnwr will load the system's libz3." >&2
else
	echo "Z3 could not be installed. Put a z3 command on PATH, then run make again." >&2
	exit 1
fi
