#!/bin/sh
# Runs every fuzz target in turn, since go test takes only one at a time.
# Usage: fuzz.sh DURATION
set -eu
go=${GO:-go}
failed=

packages=$("$go" list ./...)
for package in $packages; do
	listing=$("$go" test -list '^Fuzz' "$package")
	for target in $(echo "$listing" | grep '^Fuzz'); do
		echo "== $package $target"
		"$go" test -run '^$' -fuzz "^$target\$" -fuzztime "$1" "$package" || failed="$failed $package.$target"
	done
done

if [ -n "$failed" ]; then
	echo "Failed:$failed" >&2
	exit 1
fi
