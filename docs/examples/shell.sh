# What the manual's examples use. After `npm start`, run `. docs/examples/shell.sh` in bash or zsh.
# For another instance, set CALLBOARD_URL and CALLBOARD_API_KEY first.

dev() { node -p "require('./.callboard/dev.json').$1"; }
: "${CALLBOARD_URL:=$(dev url)}" "${CALLBOARD_API_KEY:=$(dev apiKey)}"

# api METHOD PATH [JSON]
api() { callboard_request "$1" "$2" -H 'Content-Type: application/json' --data-raw "${3-}"; }

# upload PATH FILE
upload() { callboard_request POST "$1" --upload-file "$2"; }

# Prints the id of the answer that is piped to it.
id_of() { node -p "const it = JSON.parse(require('fs').readFileSync(0)); it.id ?? (console.error(it), process.exit(1))"; }

callboard_request() {
  curl --silent --show-error --fail-with-body --globoff --no-buffer --write-out '\n' \
    -H "Authorization: Bearer $CALLBOARD_API_KEY" -X "$1" "$CALLBOARD_URL/api/v1$2" "${@:3}"
}
