#!/usr/bin/env bash
# Try a built Debian package as a user would, with no Python on the PATH: install, import, open the window, let jobs
# fire, upgrade, remove. It installs and removes `offerdesk` on this machine, so it needs root, and Xvfb and xdotool.
#
#     installer/check-package.sh dist/offerdesk_*.deb [COMMAND...]     COMMAND is run while the package is installed
set -euo pipefail
package=$(realpath "${1:?usage: check-package.sh PACKAGE.deb [COMMAND...]}")
shift

fail() { echo "FAILED: $*" >&2; exit 1; }
step() { echo "== $*"; }
[ "$(id -u)" = 0 ] || fail "this installs a package, so run it as root"
[ ! -e /opt/offerdesk ] || fail "Offerdesk is installed here, and this check would remove it"
command -v Xvfb >/dev/null && command -v xdotool >/dev/null || fail "install xvfb and xdotool first"

scratch=$(mktemp -d)
data=$scratch/home/.local/share/offerdesk
finish() {
    jobs -p | xargs -r kill 2>/dev/null || true
    wait
    [ ! -e /opt/offerdesk ] || dpkg --purge offerdesk >/dev/null
    rm -rf "$scratch"
}
trap finish EXIT
chmod 755 "$scratch"
install -d -o nobody "$scratch/home"
install -d "$scratch/bin"
ln -s /usr/bin/offerdesk "$scratch/bin/"

Xvfb -displayfd 3 -screen 0 1366x768x24 -nolisten tcp -noreset 3>"$scratch/display" 2>/dev/null &
user=(setpriv --reuid nobody --regid nogroup --clear-groups
    env -i -C "$scratch/home" HOME="$scratch/home" PATH="$scratch/bin" LANG=C.UTF-8)
offerdesk() { "${user[@]}" offerdesk "$@"; }
install_package() { DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$1" >/dev/null; }
await() {
    for _ in $(seq 240); do "${@:2}" >/dev/null 2>&1 && return; sleep 0.5; done
    cat "$data/offerdesk.log" >&2 || true
    fail "$1"
}
holds_files() { find "$1" -type f -not -name '.*' | grep -q .; }
stop() { kill "$1"; wait "$1" || fail "it did not stop cleanly"; }

step "install"
install_package "$package"
offerdesk --version
for file in /usr/share/applications/offerdesk.desktop /usr/share/icons/hicolor/scalable/apps/offerdesk.svg \
    /opt/offerdesk/LICENSE /opt/offerdesk/NOTICES.txt; do
    [ -s "$file" ] || fail "$file is missing"
done

step "every part and every command loads"
offerdesk self-check
for command in $(offerdesk --help | sed -n '/^commands/,$s/^  \([a-z-]*\) .*/\1/p'); do
    offerdesk "$command" --help >/dev/null
done

step "import a case for today"
today=$(TZ=America/New_York date +%F)
offerdesk sample case --resources 30 --day "$today" >/dev/null
offerdesk import case
offerdesk report selection --day "$today" --format csv >"$scratch/selection.csv"
[ "$(wc -l <"$scratch/selection.csv")" = 31 ] || fail "the selection does not have 30 resources"

step "a workbook, a PDF, the clearing study's process and the PostgreSQL driver"
offerdesk report status --day "$today" --format xlsx --output status.xlsx
offerdesk review --case case --output review.pdf
[ "$(head -c 4 "$scratch/home/review.pdf")" = %PDF ] || fail "the review is not a PDF"
offerdesk clear case --gap 0.05 --format json | grep production_cost >/dev/null || fail "the clearing study gave no cost"
said=$(offerdesk report status --db "postgresql:///none?host=$scratch" 2>&1) || true # a folder with no server in it
[[ $said == "No connection"* ]] || fail "the PostgreSQL driver did not load: $said"

step "the window opens, and its jobs hand off the schedules"
await "Xvfb did not start" test -s "$scratch/display"
DISPLAY=":$(cat "$scratch/display")"
export DISPLAY
"${user[@]}" DISPLAY="$DISPLAY" offerdesk &
window=$!
await "no window opened" xdotool search --onlyvisible --name Offerdesk
await "no job wrote a hand-off file" holds_files "$data/handoff"
stop $window

step "serve imports what is dropped in the inbox"
"${user[@]}" offerdesk serve >/dev/null &
server=$!
await "there is no inbox" test -d "$data/inbox"
printf 'declared_at,kind,zone,from,to\n%s\n' "$today 12:00,max_gen_alert,RTO,$today 15:00,$today 20:00" \
    >"$scratch/conditions.csv"
install -o nobody "$scratch/conditions.csv" "$data/inbox/"
await "the inbox job did not file it as done" holds_files "$data/inbox/done"
stop $server
! grep -s Traceback "$data/offerdesk.log" || { cat "$data/offerdesk.log" >&2; fail "the log holds an error"; }

if [ $# -gt 0 ]; then
    step "$*"
    "$@"
fi

step "upgrade"
trail=$(offerdesk audit verify)
dpkg-deb --raw-extract "$package" "$scratch/newer"
sed -i 's/^Version: .*/&+1/' "$scratch/newer/DEBIAN/control"
dpkg-deb --build -Znone "$scratch/newer" "$scratch/newer.deb" >/dev/null
install_package "$scratch/newer.deb"
[[ $(dpkg-query -W offerdesk) == *+1 ]] || fail "it was not upgraded"
[ "$(offerdesk audit verify)" = "$trail" ] || fail "the upgrade changed the store"
offerdesk report selection --day "$today" --format csv | cmp - "$scratch/selection.csv"

step "remove"
digests() { find "$data" -type f -print0 | sort -z | xargs -0 sha256sum; }
before=$(digests)
dpkg --purge offerdesk >/dev/null
[ ! -e /opt/offerdesk ] && [ ! -L /usr/bin/offerdesk ] || fail "files were left behind"
[ "$(digests)" = "$before" ] || fail "the removal changed the user's data"
echo "The package passed."
