#!/bin/sh
# Writes the release files to dist/. Run it with `make dist`.
# The tag "static" leaves out the loader of libz3, which would link the binary
# to the system's C library. These builds need the z3 command.
set -eu
umask 022
dist=$PWD/dist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM
out=$work/out
mkdir "$out"

target() { CGO_ENABLED=0 GOOS=$os GOARCH=$arch "$GO" "$@"; }

# A static binary carries the code of its modules, and so must carry their notices.
notices() {
	target list -tags static -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/pnwr >"$work/modules"
	echo "Go $("$GO" env GOROOT)" >>"$work/modules"
	sort -u "$work/modules" | while read -r module dir; do
		find "$dir/" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) | sort |
			while read -r file; do
				printf '== %s\n\n%s\n\n' "$module" "$(cat "$file")"
			done
	done
}

documents() {
	mkdir -p "$1"
	cp -R README.md LICENSE docs examples "$1"
	find "$1" -name '*.go' -delete
	notices >"$1/THIRD-PARTY-LICENSES"
}

archive() {
	name=pnwr_${VERSION}_${os}_$arch
	documents "$work/$name"
	mkdir "$work/$name/completions"
	if [ "$os" = windows ]; then
		cp "$work/pnwr" "$work/$name/pnwr.exe"
		bin/pnwr completion powershell >"$work/$name/completions/pnwr.ps1"
		(cd "$work" && zip -qrX "$out/$name.zip" "$name")
		return
	fi
	cp "$work/pnwr" "$work/$name/pnwr"
	bin/pnwr man >"$work/$name/pnwr.1"
	for shell in bash zsh fish; do
		bin/pnwr completion $shell >"$work/$name/completions/pnwr.$shell"
	done
	tar -C "$work" --owner=0 --group=0 --numeric-owner -czf "$out/$name.tar.gz" "$name"
}

deb() {
	root=$work/deb_$arch
	sh scripts/stage.sh "$work/pnwr" "$root/usr"
	gzip -9n "$root/usr/share/man/man1/pnwr.1"
	mv "$root/usr/share/zsh/site-functions" "$root/usr/share/zsh/vendor-completions" # where Debian's zsh looks
	documents "$root/usr/share/doc/pnwr"
	cp LICENSE "$root/usr/share/doc/pnwr/copyright"
	mkdir "$root/DEBIAN"
	cat >"$root/DEBIAN/control" <<-END
		Package: pnwr
		Version: $VERSION
		Architecture: $arch
		Maintainer: ${MAINTAINER:-The pnwr authors}
		Installed-Size: $(du -sk "$root/usr" | cut -f1)
		Depends: z3
		Section: science
		Priority: optional
		Description: never-worse relation on parametric Markov decision processes
		 pnwr decides, exactly, whether a state or action is never worse than
		 others at all values of the parameters, and shrinks models with the answers.
	END
	dpkg-deb --root-owner-group -Zxz --build "$root" "$out/pnwr_${VERSION}_$arch.deb" >/dev/null
}

for platform in ${PLATFORMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}; do
	os=${platform%/*} arch=${platform#*/}
	echo "Building $platform" >&2
	target build -tags static -trimpath -ldflags "-s -w -X main.version=$VERSION" -o "$work/pnwr" ./cmd/pnwr
	archive
	if [ "$os" != linux ]; then
		continue
	elif command -v dpkg-deb >/dev/null 2>&1; then
		deb
	else
		echo "No .deb for $arch: dpkg-deb is not installed." >&2
	fi
done

sha256=sha256sum
command -v sha256sum >/dev/null 2>&1 || sha256="shasum -a 256"
(cd "$out" && $sha256 pnwr_* >SHA256SUMS)
rm -rf "$dist"
mv "$out" "$dist"
ls dist
