#!/usr/bin/env bats
# The real PortAudio over a private sound server. How soon a fault ends a run is tested in
# test/comedi, whose clock does not depend on the machine's load.
# shellcheck disable=SC2154  # bats and the rig set stderr, job and server
load ../support/common
load ../support/live
load ../support/audio_rig
load ../support/tmux

setup() {
    common_setup
    rig_start
}

teardown() {
    close_terminal
    rig_stop
}

has_lines() { (($(wc -l <"$1") >= $2)); }

# ends_with STATUS PID
ends_with() {
    finish "$2"
    ((status == $1)) || { echo "exit $status: $(<errors)" && false; }
}

only_our_own_lines() { ! grep -E 'ALSA|JACK|[Jj]ack |Expression|Cannot connect' "$1"; }

# median COLUMN: of a CSV table on standard input.
median() {
    awk -F, -v n="$1" 'NR > 1 && $n != "" { print $n }' | sort -g |
        awk '{ v[NR] = $1 } END { print v[int((NR + 1) / 2)] }'
}

start_run() {
    background pulselock run --json -o capture.wav "$@" >rows 2>errors
    eventually has_lines rows 2
}

recording_is_whole() {
    run pulselock info capture.wav --json
    holds '.frames >= .rate_hz and all(.warnings[]; .code != "truncated")'
}

@test "tones go out, through a finger, and the heart rate comes back live and offline" {
    rig_insert_finger
    pulselock run --input audio:pd --drive-device led --duration 20 --json -o capture.wav >rows 2>errors
    only_our_own_lines errors
    live=$(jq -s '[.[].hr_bpm | numbers] | sort | .[length / 2 | floor]' rows)
    near "$live" 72 1
    run --separate-stderr pulselock analyze capture.wav --json
    near "$(jq .heart_rate_bpm <<<"$output")" "$live" 1
    holds '.rate_hz == 48000 and .duration_s == 20 and (.ratio_r - 0.5 | fabs) < 0.08'
}

@test "tone plays each carrier on its own side at its level, until it is told to stop" {
    background pulselock tone --drive-device LED --carriers 700,430 --level 0.5 2>errors
    eventually grep -q playing errors
    pulselock run --input audio:loop --no-drive --carriers 700,430 --duration 3 -o capture.wav
    kill -TERM "$job"
    ends_with 0 "$job"
    [[ $(<errors) == 'pulselock: playing 700 Hz left (red) and 430 Hz right (IR) to led; Ctrl-C ends it' ]]
    pulselock demod --all capture.wav >light.csv
    near "$(median 2 <light.csv)" 0.5 0.005
    near "$(median 3 <light.csv)" 0 0.005
    near "$(median 4 <light.csv)" 0 0.005
    near "$(median 5 <light.csv)" 0.5 0.005
}

@test "the keys turn the level of the sound card's tones, and switch each off" {
    open_view 'pulselock run --input audio:loop --drive-device led --view levels -o capture.wav'
    eventually shows 'Red 0\.(79|80)'
    term send-keys '<' '<' i
    eventually shows 'Red 0\.(59|60)'
    eventually shows 'IR 0(\.000| )'
}

@test "--channels takes one side alone, unmixed" {
    pulselock run --input audio:loop --drive-device led --channels 1 --rate 44100 --duration 3 -o capture.wav
    pulselock demod --all capture.wav >light.csv
    [[ $(head -n 1 light.csv) == time_s,ch1_red,ch1_ir ]]
    near "$(median 2 <light.csv)" 0 0.008
    near "$(median 3 <light.csv)" 0.8 0.008
}

@test "check listens in the dark and then with the tones, and finds a muted drive" {
    rig_insert_finger
    run --separate-stderr pulselock check --input audio:pd --drive-device led --json
    holds '(.channels | length) == 2 and all(.findings[]; .code != "no_carrier" and .code != "mono_drive")'
    pactl set-sink-mute pd 1
    run -3 --separate-stderr pulselock check --input audio:pd --drive-device led --duration 3 --json
    holds 'any(.findings[]; .code == "no_carrier" or .code == "dead_channel")'
}

@test "a card that clips is found out, at its own rate and after the server has resampled it" {
    rig_add_card
    sox -V1 -n -r 48000 -b 16 loud.wav synth 60 sine 500 sine 327 tremolo 1.2 2 gain 2
    background paplay -d card loud.wav
    eventually has_streams sink-inputs
    run -3 --separate-stderr pulselock check --input audio:card --no-drive --duration 3 --json
    holds '.rate_hz == 48000 and any(.findings[]; .code == "clipped" and (.message | test("rail")))'
    pactl set-source-volume card.monitor 80%
    pulselock run --input audio:card --no-drive --rate 22050 --duration 4 -o capture.wav >summary
    run pulselock info capture.wav --json
    holds '.rate_hz == 22050 and .channels[0].max < 0.6'
    run --separate-stderr pulselock analyze capture.wav --json
    holds 'any(.warnings[]; .code == "clipped" and (.message | test("rail")))'
}

@test "a drive that runs out of samples is told at once, and as drive_off in the summary" {
    start_run --input audio:loop --drive-device led
    kill -STOP "$job"
    sleep 1
    kill -CONT "$job"
    eventually grep -q 'warning: the sound card ran out of samples' errors
    kill -TERM "$job"
    ends_with 0 "$job"
    grep -qF '[drive_off]' errors
}

@test "devices lists the cards, and a name that fits none or several is refused" {
    run --separate-stderr pulselock devices --json
    [[ -z $stderr ]]
    holds '.sound_cards | any(.name == "led" and .outputs >= 2) and any(.name == "pd" and .inputs >= 2)'
    run pulselock devices
    [[ $output == *'Sound cards'*loop*'Comedi boards'*'Serial ports'* ]]
    refuses 1 "no sound output with 'usb' in its name" tone --drive-device usb
    refuses 1 "'p' is in the name of" run --input audio:p --no-drive
    refuses 2 'cannot carry a tone of 30000 Hz' tone --drive-device led --carriers 30000
}

@test "a killed sound server ends the run with its cause and a whole recording" {
    start_run --input audio:loop --drive-device led
    kill -KILL "$server"
    ends_with 1 "$job"
    grep -q 'unplugged or frozen' errors
    only_our_own_lines errors
    recording_is_whole
}

@test "a frozen sound server ends the run, and is named by a command that starts then" {
    start_run --input audio:loop --drive-device led
    kill -STOP "$server"
    ends_with 1 "$job"
    grep -q 'unplugged or frozen' errors
    only_our_own_lines errors
    recording_is_whole
    refuses 1 'the sound system does not answer' tone --drive-device led
}

@test "tone notices that its sound card has gone" {
    background pulselock tone --drive-device led 2>errors
    eventually grep -q playing errors
    kill -KILL "$server"
    ends_with 1 "$job"
    grep -q "'led' has stopped playing" errors
    only_our_own_lines errors
}

@test "after kill -9 the recording holds every second that was shown, and sox reads it" {
    start_run --input audio:loop --drive-device led
    kill -KILL "$job"
    ends_with 137 "$job"
    recording_is_whole
    holds ".frames >= .rate_hz * ($(tail -n 1 rows | jq .time_s) - 1)"
    holds ".frames == $(soxi -s capture.wav)"
}
