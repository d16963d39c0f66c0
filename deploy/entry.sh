#!/bin/sh
# Starts a program with a client's secrets in its environment, with only curl, sed and sh.
# It needs KEYWARD_URL, KEYWARD_CLIENT and KEYWARD_KEY_FILE. Use: entry.sh COMMAND [ARGUMENT…]
# A secret that could load code, such as PATH, is refused unless it is in the list KEYWARD_ALLOW=A,B.
set -eu
: "${KEYWARD_URL:?}" "${KEYWARD_CLIENT:?}" "${KEYWARD_KEY_FILE:?}" "${1:?Give the command to run.}"

# The key goes through a pipe, because other processes can see arguments.
keyward_answer=$(
  { printf 'Authorization: Bearer ' && tr -cd 'A-Za-z0-9-' <"$KEYWARD_KEY_FILE"; } |
    curl -sS --max-time 120 -H @- -w '\n#%{http_code} %{content_type}' \
      "${KEYWARD_URL%/}/api/v1/clients/$KEYWARD_CLIENT/export?format=shell&toRun=true&allow=${KEYWARD_ALLOW:-}"
)

# Nothing but an export is run: no error, no redirect and no proxy's sign-in page.
case $keyward_answer in
  *'#200 text/plain; charset=utf-8') ;;
  '{"error":'*) printf 'Keyward gave no secrets: %s\n' "$keyward_answer" >&2 && exit 1 ;;
  *) printf 'The answer is no export of Keyward: %s\n' "${keyward_answer##*#}" >&2 && exit 1 ;;
esac

# The export spells a carriage return as $'\r', which not every sh knows.
keyward_answer=$(printf '%s\n' "$keyward_answer" | LC_ALL=C sed "s/'[\$]'[\\]r''/$(printf '\r')/g")
eval "unset keyward_answer; $keyward_answer"
exec "$@"
