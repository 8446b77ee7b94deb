#!/usr/bin/env bash
# Installs from apt what the tests need and this machine lacks, if it may do so without asking for a password.
# HMM_NO_INSTALL=1 forbids it. It succeeds either way: tests that lack something are skipped, and say so.
set -euo pipefail
cd "$(dirname "$0")"

missing=()
if ! ./services.sh check && [ -z "${DOCKER_HOST:-}" ] && [ ! -w /var/run/docker.sock ]; then
  missing+=(postgresql rabbitmq-server)
fi
command -v pgbouncer > /dev/null || [ -x /usr/sbin/pgbouncer ] || missing+=(pgbouncer)
command -v chromium > /dev/null || missing+=(chromium)
[ ${#missing[@]} -gt 0 ] || exit 0

as_root=()
[ "$(id -u)" = 0 ] || as_root=(sudo -n)
if [ -z "${HMM_NO_INSTALL:-}" ] && command -v apt-get > /dev/null && "${as_root[@]}" true 2> /dev/null; then
  echo "Installing ${missing[*]} from apt. HMM_NO_INSTALL=1 would forbid that." >&2

  # The tests start private servers. Without this policy, the packages would start public ones of their own.
  policy=/usr/sbin/policy-rc.d
  if [ ! -e $policy ]; then
    trap '"${as_root[@]}" rm -f $policy' EXIT
    printf '#!/bin/sh\nexit 101\n' | "${as_root[@]}" install -m 755 /dev/stdin $policy
  fi
  apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  "${apt[@]}" update && "${apt[@]}" install -y --no-install-recommends "${missing[@]}" > /dev/null && exit 0
fi

echo "Some tests will be skipped. To run them: sudo apt-get install ${missing[*]}" >&2
