#!/usr/bin/env bash
# Installs the last commit outside the checkout, from a built wheel and from a git URL, and with each solves a starter
# case and follows a bearing in time. Run ./run once before, for its uv.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
uv=$root/.venv/bin/uv python=$root/.venv/bin/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

git clone --quiet "$root" source
"$uv" build --quiet --wheel --python "$python" --out-dir dist source
for package in "$scratch"/dist/*.whl "oilwedge @ git+file://$scratch/source"; do
    cd "$(mktemp -d -p "$scratch")"
    "$uv" venv --quiet --python "$python" env
    "$uv" pip install --quiet --python env "$package"
    env/bin/oilwedge new thrust
    env/bin/oilwedge solve thrust.toml | grep "Minimum film"
    test -s results/thrust/report.html -a -s results/thrust/pressure.png
    env/bin/oilwedge transient "$scratch/source/examples/transient/jacked_start.toml" --out start \
        --set mesh.refine=-1 --set "transient.duration=2 s" --set transient.frames=3 2>start.log | grep "Minimum film" ||
        { cat start.log; exit 1; }
    test -s start/report.html -a -s start/history.csv -a -s start/film.pvd
    echo "works: $package"
done
