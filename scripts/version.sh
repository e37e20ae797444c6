#!/bin/sh
# Prints the version of this checkout, in a form that dpkg accepts too.
set -eu
cd "$(dirname "$0")/.."

if [ ! -e .git ]; then
	echo 0.0.0+source
elif tag=$(git describe --tags --match 'v[0-9]*' --dirty 2>/dev/null); then
	echo "${tag#v}" | sed -E 's/-([0-9]+)-g/+\1.g/; s/-dirty$/+dirty/; s/-/~/g'
elif commit=$(git describe --always --exclude '*' --dirty=+dirty 2>/dev/null); then
	echo "0.0.0+g$commit"
else
	echo 0.0.0+source
fi
