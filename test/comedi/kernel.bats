#!/usr/bin/env bats
# The real program, comedilib and PortAudio on a real kernel. One boot runs all of guest.sh, and
# each test judges a part of what it printed. On comedi_test, channel 0 is a 500 Hz sawtooth and
# channel 1 a square wave, both of 1 V, so their fundamentals are 2/pi and 4/pi V.
load ../support/common
load machine

SAWTOOTH_V=0.63662
SQUARE_V=1.27324

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    fetch_kernel "$BUILD/kernel"
    pack_initrd "$BUILD/kernel" "$BATS_TEST_DIRNAME/guest.sh"
    boot "$BUILD/kernel"
}

setup() { cd "$BATS_FILE_TMPDIR" || return; }

# ended NAME STATUS TEXT
ended() {
    cat "$1.err"
    [[ $(<"$1.status") == "$2" ]] && grep -qF -- "$3" "$1.err"
}

# reads NAME SECOND COLUMN WANTED: the lock-in's output at that time, within 0.1 %.
reads() {
    near "$(awk -F, -v at="$2" -v n="$3" '$1 == at { print $n }' "$1-light.out")" "$4" "$4e-3"
}

is_whole() { holds '.frames > 40000 and .warnings == []' "$1-info.out"; }

ended_in_time() { near "$(<"$1.seconds")" 0 3 && is_whole "$1"; }

# keeps_time NAME BYTES_A_SECOND: over the stall, the recording grew as much as the clock.
keeps_time() {
    near "$(xargs <"$1.progress" | awk -v rate="$2" '{ print ($4 - $2) / rate - ($3 - $1) }')" 0 0.1
}

# has_gap NAME LEAST MOST: this many seconds of the lock-in's output are empty.
has_gap() {
    local tenths
    tenths=$(grep -c ',,' "$1-light.out")
    ((tenths >= 10 * $2 && tenths <= 10 * $3)) || { echo "$tenths rows are empty" && false; }
}

@test "the board reads 2/pi and 4/pi V at the rate that it granted" {
    ended bench 0 '21739.1 Hz (from the board)'
    run -1 grep 'cannot run at' bench.err
    holds '(.rate_hz - 1e9 / 46000 | fabs) < 0.001 and .channels[0].unit == "V"' bench-info.out
    for second in 1 2 3 4 5 6; do
        reads bench $second 2 $SAWTOOTH_V
        reads bench $second 3 $SQUARE_V
    done
}

@test "meanwhile the tones play on the sound card, each on its side, with no noise from ALSA" {
    reads tones 1 2 0.8
    reads tones 1 5 0.8
    near "$(awk -F, '$1 == 1 { print $3 + $4 }' tones-light.out)" 0 0.0001
    run -1 grep -E 'ALSA|[Jj]ack |Expression' bench.err tones.err card-unplugged.err
}

@test "the tones fade out to the end before the card is closed" {
    near "$(<fade.last)" 0 0.001
}

@test "channels, range and rate are as asked" {
    holds '(.rate_hz - 1e9 / 111000 | fabs) < 0.001 and (.channels | length) == 3' options-info.out
    reads options 1 2 $SQUARE_V
    reads options 1 4 $SAWTOOTH_V
    # The idle channel lies half a step below zero, and a step of the 10 V range is 305 microvolts.
    holds '(.channels[1].mean + 0.0001526 | fabs) < 1e-6' options-info.out
}

@test "the board's calibration is applied to the channel that it names" {
    reads calibrated 1 2 $SAWTOOTH_V
    reads calibrated 1 3 2.54648
    ended miscalibrated 1 "cannot read the board's calibration"
}

@test "what the board cannot do is refused with what it can" {
    ended differential 2 'no differential inputs'
    ended no-channel 2 'from 0 to 7'
    ended no-range 2 '-10 to 10 V, -5 to 5 V'
    ended slow 1 'give --carriers'
}

@test "devices lists the board and the card; with no board, run names the other inputs" {
    holds '.comedi_boards[0] | .name == "comedi_test" and .inputs == 8 and .problem == null' devices.out
    holds 'any(.sound_cards[]; .name | contains("Loopback"))' devices.out
    ended no-board 1 '--input audio'
}

@test "a busy or forbidden device is named, with its group" {
    ended busy 1 '/dev/comedi0 is busy'
    ended busy-card 1 'busy'
    ended forbidden 1 'join the group iocard'
    ended forbidden-card 1 'join the group audio'
}

@test "an overrun of the board is restarted, as a gap that keeps time" {
    ended overrun 0 'samples were lost'
    keeps_time overrun 173913
    has_gap overrun 3 4
    reads overrun 3 2 $SAWTOOTH_V
    reads overrun 8 2 $SAWTOOTH_V
    reads overrun 8 3 $SQUARE_V
}

@test "an overrun of the sound card is a gap that keeps time" {
    ended line-overrun 0 'samples were lost'
    ended line-overrun 0 'ran out of samples'
    keeps_time line-overrun 352800
    has_gap line-overrun 3 4
    reads line-overrun 6 2 0.8
}

@test "an unplugged board ends the run within 3 s" {
    ended unplugged 1 '/dev/comedi0 is unplugged'
    ended_in_time unplugged
}

@test "an unplugged sound card ends the run within 3 s" {
    ended card-unplugged 1 'stopped playing'
    ended_in_time card-unplugged
}

@test "a full disk ends the run within 3 s" {
    ended full 1 'No space left'
    ended_in_time full
}
