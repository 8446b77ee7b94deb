#!/usr/bin/env bash
# probe.sh PORT succeeds if the host on that port is ready. The runtime image has no curl.
exec 3<> "/dev/tcp/127.0.0.1/${1:?Give the port.}" || exit 1
printf 'GET /readyz HTTP/1.0\r\nHost: localhost\r\n\r\n' >&3
read -r _ status _ <&3
[ "$status" = 200 ]
