#!/usr/bin/env bats
# Each fault of the simulated bench: the right numbers or none, its true cause, and its remedy.
load ../support/common

# spoil FAULT [OPTION...]: 25 s of a heart at 72 bpm in FAULT.wav.
spoil() { pulselock simulate --fault "$1" --duration 25 --rate 11025 -o "$1.wav" "${@:2}"; }

summary() { run --separate-stderr pulselock analyze --json "$@"; }

# The last second of a live run.
live() {
    output=$(pulselock run --input "file:$1" --unpaced --no-drive --json -o live.wav --force 2>/dev/null | tail -n 1)
}

# says CODE...: the last output has these warnings and no others.
says() { holds "[.warnings[] | .code? // .] - [\"no_breathing\", \"one_led\"] | join(\" \") == \"$*\""; }

reads_the_rate() { holds '(.heart_rate_bpm // .hr_bpm) - 72 | fabs < 1.5'; }

# R is that of the same finger on a sound bench.
reads_everything() {
    [[ -e none.wav ]] || spoil none
    reads_the_rate
    holds ".ratio_r - $(pulselock analyze --json none.wav | jq .ratio_r) | fabs < 0.05"
}

# advice OPTION: the value that the last output's warnings give for it.
advice() { grep -oE -- "$1 [0-9][0-9,]*" <<<"$output" | head -n 1 | sed 's/.* //; s/,$//'; }

@test "a bench that can be mended gives the right numbers and names its fault, offline and live" {
    for pair in underruns:drive_off lost-samples:lost_samples dimmer:stray_line \
        mains:mains_on_carrier drive-on-channel:ambiguous bare-jack:weak_carrier; do
        spoil "${pair%:*}"
        summary "${pair%:*}.wav"
        says "${pair#*:}"
        reads_everything
        holds '.usable_pct > 95'
        live "${pair%:*}.wav"
        says "${pair#*:}"
        reads_the_rate
    done
}

@test "a sound bench, and an LED that is turned away, raise none of these" {
    spoil none
    summary none.wav
    says
    pulselock simulate --scenario aim --rate 11025 -o aim.wav
    summary aim.wav
    says no_pulse
}

@test "tones that start late cost their own time and the filter's edge" {
    spoil late-sound --duration 10
    summary late-sound.wav
    says drive_off
    reads_everything
    holds '.usable_pct >= 74'
}

@test "lost time is put back, and --average does not cancel across the jumps" {
    spoil lost-samples
    spoil none
    summary lost-samples.wav
    holds '.duration_s - 25 | fabs < 0.03'
    amplitude() { pulselock demod "$1" --average 2>/dev/null | awk -F, '$1 == "red" { print $3 }'; }
    near "$(amplitude lost-samples.wav)" "$(amplitude none.wav)" 0.0005
}

@test "with one carrier, losses of unknown length leave no rate and no blame on the finger" {
    spoil lost-samples --carriers 500
    summary lost-samples.wav
    says lost_samples
    holds '.heart_rate_bpm == null'
}

@test "a wrong rate gives no number until its advice is followed" {
    spoil wrong-rate
    live wrong-rate.wav
    says wrong_rate
    holds '.hr_bpm == null'
    summary wrong-rate.wav
    says wrong_rate
    holds '.heart_rate_bpm == null and .ratio_r == null'
    summary wrong-rate.wav --rate "$(advice --rate)"
    says
    reads_everything
}

@test "one tone that is elsewhere hints at the rate" {
    spoil wrong-rate --carriers 500
    summary wrong-rate.wav
    says no_carrier
    summary wrong-rate.wav --rate "$(advice --rate)"
    reads_the_rate
}

@test "tones that really are others are read once they are named" {
    spoil none --carriers 700,430
    summary none.wav --carriers 500,327
    says no_carrier
    summary none.wav --carriers "$(advice --carriers)"
    says
    reads_the_rate
}

@test "the mains right on a carrier leaves no trend, and the advised carriers bring it back" {
    spoil none --mains 50 --scenario breath-hold --duration 120
    summary none.wav --series series.csv
    holds 'any(.warnings[]; .code == "mains_on_carrier") and (.dips | length) == 0'
    spoil none --mains 50 --scenario breath-hold --duration 120 --carriers "$(advice --carriers)"
    summary none.wav
    holds 'all(.warnings[]; .code != "mains_on_carrier") and (.dips | length) == 1'
}

@test "one tone on both sides, and both tones on one LED, give a rate and no R" {
    for pair in same-tone:no_carrier mono-drive:mono_drive; do
        spoil "${pair%:*}"
        for command in live summary; do
            "$command" "${pair%:*}.wav"
            says "${pair#*:}"
            reads_the_rate
            holds '.ratio_r == null and .spo2_pct == null'
        done
    done
}

@test "hum that folds to a heart rate is withheld, and the advised sample rate cures it" {
    pulselock simulate --fault hum --duration 25 -o hum.csv
    live hum.csv
    says mains_alias
    holds '.hr_bpm == null'
    summary hum.csv
    says mains_alias
    holds '.heart_rate_bpm == null'
    pulselock simulate --fault hum --duration 25 --rate "$(advice 'timer at')" -o timed.wav
    summary timed.wav
    says
    reads_the_rate
}

@test "a fault that does not fit the bench is refused" {
    refuses 2 "leave out --signal" simulate --fault dimmer --signal baseband -o x.wav
    refuses 2 "two channels" simulate --fault drive-on-channel --photodiodes 1 -o x.wav
}
