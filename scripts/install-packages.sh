#!/bin/sh
# Installs the named packages with brew, apt or dnf, and shows each command.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

run() {
	echo "+ $*" >&2
	"$@"
}

as_root() {
	if [ "$(id -u)" -eq 0 ]; then
		run "$@"
	elif has sudo; then
		run sudo "$@"
	else
		echo "This needs root, and there is no sudo: $*" >&2
		return 1
	fi
}

if has brew; then
	run brew install "$@"
elif has apt-get; then
	# One broken source fails the update, yet the packages may still be there.
	as_root apt-get -qq update || true
	as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 install --no-install-recommends "$@"
elif has dnf; then
	as_root dnf install -y "$@"
else
	echo "There is no brew, apt-get or dnf to install with." >&2
	exit 1
fi
