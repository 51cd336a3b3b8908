#!/usr/bin/env bash
# Makes the manual's pictures and its animation from the running program, seen through a terminal emulator.
#
#   docs/pictures/make.sh                    rewrites the pictures in this folder
#   docs/pictures/make.sh FOLDER [FLAG...]   draws every screen into FOLDER, to look them over;
#                                            the flags are -columns N, -rows N and -light
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

draw() {
	mkdir -p "$1"
	local folder
	folder=$(cd "$1" && pwd)
	(cd "$here/../.." && go test ./internal/e2e -count 1 -run '^Test(Pictures|Tutorial)$' -pictures "$folder" "${@:2}")
}

if [ $# -gt 0 ]; then
	draw "$@"
	exit
fi
all=$(mktemp -d)
trap 'rm -rf "$all"' EXIT
draw "$all"
cp "$all"/{tutorial,test,access,setup-connection}.svg "$here"
draw "$all" -columns 132 -rows 26
cp "$all/editor.svg" "$here"
