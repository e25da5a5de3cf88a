#!/usr/bin/env bash
# Runs one Ray node until Ctrl-C or SIGTERM, with token authentication. See by-hand.md.
set -euo pipefail

usage() {
  cat >&2 <<'TEXT'
Usage: node.sh head   ADDRESS           [OPTIONS OF ray start]
       node.sh worker ADDRESS HEAD:PORT [OPTIONS OF ray start]
ADDRESS is this machine's, on the network that the nodes share.
TEXT
  exit 2
}

case ${1:-} in
  head) [ $# -ge 2 ] || usage; role=$1 address=$2; shift 2; own=(--head --include-dashboard=false) ;;
  worker) [ $# -ge 3 ] || usage; role=$1 address=$2; own=(--address="$3"); shift 3 ;;
  *) usage ;;
esac

export RAY_AUTH_MODE=token
if [ -z "${RAY_AUTH_TOKEN:-}" ]; then
  export RAY_AUTH_TOKEN_PATH=${RAY_AUTH_TOKEN_PATH:-$HOME/.ray/auth_token}
  if [ ! -s "$RAY_AUTH_TOKEN_PATH" ]; then
    if [ "$role" = worker ]; then
      echo "Error: no token. Copy the head's ~/.ray/auth_token to $RAY_AUTH_TOKEN_PATH." >&2
      exit 2
    fi
    (umask 077; mkdir -p "$(dirname "$RAY_AUTH_TOKEN_PATH")"
      od -An -N32 -tx1 /dev/urandom | tr -d ' \n' >"$RAY_AUTH_TOKEN_PATH")
    echo "Wrote a new token to $RAY_AUTH_TOKEN_PATH. Copy it to the other machines." >&2
  fi
fi

# With this file in its home, Ray does not ask cloud metadata services where it runs.
export XDG_CACHE_HOME=${XDG_CACHE_HOME:-$HOME/.cache}
export HOME=$XDG_CACHE_HOME/distopt/ray-home
mkdir -p "$HOME"
[ -s "$HOME/ray_bootstrap_config.yaml" ] || echo '{}' >"$HOME/ray_bootstrap_config.yaml"

export RAY_USAGE_STATS_ENABLED=0 RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER=1
export RAY_DEFAULT_PYTHON_VERSION_MATCH_LEVEL=${RAY_DEFAULT_PYTHON_VERSION_MATCH_LEVEL:-minor}
# A node that falls silent is given up after about 20 s instead of a minute.
export RAY_health_check_period_ms=${RAY_health_check_period_ms:-1000}
export RAY_health_check_timeout_ms=${RAY_health_check_timeout_ms:-3000}

exec ray start --block --node-ip-address="$address" --num-gpus=0 --resources='{"TPU": 0}' \
  "${own[@]}" "$@"
