# For tests of `pulselock run`: jobs in the background, and waiting for what they do.

SIM=(--input sim --rate 4000)
jobs_started=()

# eventually COMMAND...: it succeeds within 30 s.
eventually() {
    local deadline=$((SECONDS + 30))
    until "$@" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || { echo "never true: $*" && return 1; }
        sleep 0.05
    done
}

# background COMMAND...: sets `job`, which end_jobs will end.
background() {
    "$@" <&0 3>&- &
    job=$!
    jobs_started+=("$job")
}

# finish PID: waits for a job and sets `status`.
# shellcheck disable=SC2034  # the tests read status
finish() {
    status=0
    eventually has_ended "$1"
    wait "$1" || status=$?
}

has_ended() { ! kill -0 "$1" 2>/dev/null || [[ $(ps -o state= -p "$1") == Z ]]; }

end_jobs() {
    local pid
    for pid in $(jobs -p); do
        [[ " ${jobs_started[*]} " != *" $pid "* ]] || kill -KILL "$pid" 2>/dev/null || true
    done
}

length_of() { pulselock info "$1" --json | jq '.frames / .rate_hz'; }

# lasts FILE SECONDS: the recording is at least this long.
lasts() { pulselock info "$1" --json | jq -es ".[0] | .frames / .rate_hz >= $2"; }

# url_in FILE: the address of the page that a run has announced.
url_in() {
    eventually grep -q 'page is at' "$1" && grep -o 'http://[^ ]*' "$1"
}

# start_sim ARGUMENT...: a simulated run in real time, recording to r.wav.
start_sim() {
    background pulselock run "${SIM[@]}" -o r.wav "$@" >out 2>err
}
