#!/bin/sh
# beamtwin, self-extracting: an archive of Deno and the program follows this script.
# Once that is unpacked, a start uses only the shell's built-in commands.
# Variables are prefixed because one that the caller exported would reach the program changed.
beamtwin_key=@KEY@

# Code is run from this folder, so nobody else may have made it or be able to redirect it.
is_ours() {
  [ -d "$1" ] && [ -O "$1" ] && [ ! -h "$1" ]
}

is_unpacked() {
  is_ours "$1" && [ -x "$1/$beamtwin_key/deno" ] && [ -f "$1/$beamtwin_key/main.js" ]
}

unpack() (
  PATH=$PATH:/usr/bin:/bin
  umask 077
  mkdir -p "$1" && is_ours "$1" && chmod 700 "$1" && staging=$(mktemp -d "$1/unpacking.XXXXXX") || exit
  trap 'rm -rf "$staging"' EXIT
  trap 'exit 1' HUP INT TERM
  # A file system mounted noexec fails here, before the work is done.
  : >"$staging/probe" && chmod 700 "$staging/probe" && [ -x "$staging/probe" ] || exit
  mkdir "$staging/$beamtwin_key" && tail -n +@ARCHIVE_LINE@ "$2" | tar -xzof - -C "$staging/$beamtwin_key" || exit
  # What a cleaner of old files has left of an earlier copy.
  if [ -d "$1/$beamtwin_key" ] && ! is_unpacked "$1"; then rm -rf "${1:?}/$beamtwin_key"; fi
  # One rename, so no start sees half a copy. It fails harmlessly if another start got there first.
  mv "$staging/$beamtwin_key" "$1/"
)

use_cache() {
  beamtwin_home=$1/$beamtwin_key
  is_unpacked "$1" || { unpack "$1" "$2" 2>/dev/null; is_unpacked "$1"; }
}

beamtwin_cache=${XDG_CACHE_HOME:-${HOME:+$HOME/.cache}}
{ [ -n "$beamtwin_cache" ] && use_cache "$beamtwin_cache/beamtwin/bin" "$0"; } ||
  use_cache "${TMPDIR:-/tmp}/beamtwin-$(PATH=$PATH:/usr/bin:/bin && id -u)" "$0" || {
  echo "beamtwin: cannot unpack into ${beamtwin_cache:+$beamtwin_cache or }${TMPDIR:-/tmp}." >&2
  echo "Set XDG_CACHE_HOME to a folder of yours with 120 MB free, where programs may run." >&2
  echo "If it is one already, tar or gzip is missing or this file is damaged." >&2
  exit 1
}

# exec hands over the process, and with it the signals and the exit code. DENO_DIR holds V8's code cache.
# --no-lazy has that hold every function, and with the larger young generation a start collects no garbage.
DENO_DIR=$beamtwin_home/cache DENO_NO_UPDATE_CHECK=1 DENO_NO_PACKAGE_JSON=1 exec "$beamtwin_home/deno" \
  run -A --quiet --no-config --no-lock --no-remote --no-npm --v8-flags=--no-lazy,--min-semi-space-size=8 \
  "$beamtwin_home/main.js" "$@"
