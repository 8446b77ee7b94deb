#!/usr/bin/env bash
# Prints new secrets for docker-compose.yml:  (umask 077; deploy/new-secrets.sh > .env)
set -euo pipefail
for name in POSTGRES_PASSWORD RABBITMQ_PASSWORD HMM_API_KEY HMM_TAG_KEY; do
  echo "$name=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')"
done
