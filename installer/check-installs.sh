#!/usr/bin/env bash
# Install the last commit outside the checkout, from a built wheel and from a git URL, and see that each gives the
# checkout's reports and opens the sample day.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export OFFERDESK_HOME=$scratch/home

git clone --quiet "$root" clone
python3 -m venv environment
pip=(environment/bin/pip --quiet --disable-pip-version-check)
"${pip[@]}" wheel --no-deps --wheel-dir wheels ./clone
wheel=$(echo wheels/offerdesk-*.whl)

reports() {
    rm -rf case home
    "$@" sample case --resources 60
    "$@" import case
    for name in selection tps status offer submissions credits findings; do "$@" report "$name" --format csv; done
}

for source in "$wheel" "git+file://$scratch/clone"; do
    echo "== $source"
    "${pip[@]}" install "$source"
    environment/bin/offerdesk self-check
    [ -e expected ] || PYTHONPATH=clone reports environment/bin/python -m console >expected
    reports environment/bin/offerdesk | cmp - expected

    QT_QPA_PLATFORM=offscreen environment/bin/offerdesk --sample &
    # The console starts its jobs once the Board is filled, so their files show that it was.
    for _ in $(seq 360); do [ -d home/sample/handoff ] || ! kill -0 $! && break; sleep 0.5; done
    kill $! && wait $!
    [ -d home/sample/handoff ] || { echo "FAILED: the sample day did not open" >&2; exit 1; }
    ! grep -s -A 40 Traceback home/offerdesk.log || exit 1
    "${pip[@]}" uninstall --yes offerdesk
done
echo "Both installs passed."
