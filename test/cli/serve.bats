#!/usr/bin/env bats
# shellcheck disable=SC2154  # set by bats and by the support files
load ../support/common
load ../support/live

teardown() { end_jobs; }

fetch() { curl --silent --no-buffer --noproxy '*' "$@"; }

@test "the streams carry the readings and every sample, and feed a remote station" {
    start_sim --serve 0 --json
    bench=$job
    url=$(url_in err)
    [[ $url == http://127.0.0.1:* && $(<err) != *anyone* ]]
    background fetch "${url}events" >events
    background fetch "${url}samples.csv" >samples.csv
    listener=$job
    fetch "${url}capture.csv" |
        pulselock run --input - --duration 7 --json -o remote.wav >remote.json 2>remote.err
    kill "$bench"
    finish "$bench"
    finish "$listener"
    [[ $status == 0 && $(head -n 1 samples.csv) == time_s,red,ir ]]
    awk -F, 'NR > 2 && ($1 - last < 0.009 || $1 - last > 0.011) { exit 1 } { last = $1 }' samples.csv
    pulselock demod r.wav >offline.csv
    [[ $(tail -n 1 samples.csv | cut -d, -f 1) == *"$(printf %.2f "$(tail -n 1 offline.csv | cut -d, -f 1)")" ]]
    near "$(grep '^6.01,' samples.csv | cut -d, -f 3)" "$(grep '^6.010*,' offline.csv | cut -d, -f 3)" 1e-4
    grep -qxF "data: $(sed -n 6p out)" events
    near "$(tail -n 1 remote.json | jq .hr_bpm)" 72 3
    near "$(tail -n 1 remote.json | jq .ratio_r)" "$(sed -n 7p out | jq .ratio_r)" 0.05
    near "$(tail -n 1 remote.json | jq .spo2_pct)" 97 1.5
    run -0 pulselock info remote.wav
    [[ $output == *simulated* && $output == *'624 and 940 nm'* ]]
}

# In a network of its own, whose only address beside loopback is 192.0.2.7.
serve_apart() {
    unshare -rn sh -c 'ip link set lo up && ip address add 192.0.2.7/32 dev lo && exec "$@"' - \
        pulselock run "${SIM[@]}" --unpaced --duration 1 -o r.wav --force --serve "$1"
}

@test "a page that other machines can reach is warned of, with an address that a phone can open" {
    PATH+=:/usr/sbin
    unshare -rn ip link set lo up || skip 'a network namespace cannot be made here'
    for host in 0.0.0.0 192.0.2.7; do
        run -0 serve_apart "$host:8080"
        [[ $output == *'warning: anyone on that network can watch at http://192.0.2.7:8080/'* ]]
    done
    run -0 serve_apart 127.0.0.2:8080
    [[ $output == *http://127.0.0.2:8080/* && $output != *anyone* ]]
}

@test "in Chromium the page shows each view, fits each screen, goes stale and reconnects" {
    command -v chromium || skip 'there is no chromium'
    python3 "$ROOT/test/support/page_check.py" 3>&-
}
