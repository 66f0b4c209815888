#!/usr/bin/env bats
# The program on simulated boards, each with its driver's quirks: see stand_in/stand_in.h. A board
# must read the finger there rightly, or stop with a remedy that then works. The runs take real
# time, so setup_file starts them all at once, and each test judges some of them.
# shellcheck disable=SC2154  # bats sets stderr
load ../support/common

PATH=$BUILD/test/comedi/stand_in:$PATH

# capture NAME BOARD [VARIABLE=VALUE...] [OPTION...]: a run in the background.
capture() {
    local name=$1 variables=("STAND_IN_BOARD=$2")
    shift 2
    while [[ ${1:-} == STAND_IN_* ]]; do
        variables+=("$1")
        shift
    done
    {
        env "${variables[@]}" pulselock run --no-drive --duration 10 --json -o "$name.wav" "$@" \
            >"$name.rows" 2>"$name.err" && status=0 || status=$?
        echo $status >"$name.status"
    } &
    runs+=($!)
}

# remedy BOARD PATTERN: the part of the board's refusal that the pattern's group matches.
remedy() {
    [[ $(STAND_IN_BOARD=$1 pulselock run --no-drive --duration 1 "${@:3}" 2>&1) =~ $2 ]]
    echo "${BASH_REMATCH[1]}"
}

# with_divider NAME BOARD [OPTION...]: builds what the refusal says, and runs again.
with_divider() {
    capture "$1" "$2" "STAND_IN_DIVIDER=$(remedy "$2" 'put ([0-9.]+) kOhm')" "${@:3}" \
        --range "$(remedy "$2" '--range ([0-9.]+)')"
}

write_calibrations() {
    cat >trimmers.cal <<'END'
{ driver_name => "ni_pcimio", board_name => "pci-6024e", calibrations => [
  { subdevice => 0, channels => [], ranges => [1], arefs => [],
    caldacs => [ { subdevice => 5, channel => 2, value => 131 } ] } ] }
END
    # A step of 10 V / 65535, less the board's 2 % of excess gain.
    cat >polynomial.cal <<'END'
{ driver_name => "ni_pcimio", board_name => "pci-6221", calibrations => [
  { subdevice => 0, channels => [], ranges => [1], arefs => [],
    softcal_to_phys => { expansion_origin => 32767, coefficients => [0.0, 0.000149598] } } ] }
END
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    export XDG_CONFIG_HOME=$PWD XDG_CONFIG_DIRS=$PWD
    write_calibrations
    local runs=() board carriers
    for board in usbdux usbdux-usb3 pci-6024e pci-6221 trigger-only pci-das1200 das-16 pci-1710; do
        capture $board $board
    done
    capture usbdux-2500 usbdux --rate 2500
    capture usbdux-22050 usbdux --rate 22050
    carriers=$(remedy usbdux-full-speed '--carriers ([0-9,]+)')
    capture usbdux-full-speed usbdux-full-speed "STAND_IN_CARRIERS=$carriers" --carriers "$carriers"
    with_divider sigma-full-speed sigma-full-speed "STAND_IN_CARRIERS=$carriers" --carriers "$carriers"
    with_divider sigma sigma
    with_divider sigma-reversed sigma --channels 1,0
    with_divider fast fast
    capture trimmed pci-6024e STAND_IN_CALIBRATION=trimmers.cal --rate 8000
    capture other-range pci-6024e STAND_IN_CALIBRATION=trimmers.cal --rate 8000 --range 10
    capture polynomial pci-6221 STAND_IN_CALIBRATION=polynomial.cal --rate 8000
    capture pci-1710-20000 pci-1710 --rate 20000
    capture pci-das1200-reversed pci-das1200 --channels 1,0 --rate 8000
    for board in pci-1710 pci-6024e; do
        capture $board-differential $board STAND_IN_FLOATING=1 --reference differential --rate 8000
    done
    for board in pci-1710 pci-das1200; do
        capture $board-slow $board STAND_IN_CARRIERS=0,0 --signal baseband --rate 100
    done
    wait "${runs[@]}"
}

setup() { cd "$BATS_FILE_TMPDIR" || return; }

# reads_pulse NAME RATE_HZ: the run shows 72 bpm, and its recording has this rate within 0.3 %.
reads_pulse() {
    cat "$1.err"
    [[ $(<"$1.status") == 0 ]]
    near "$(tail -n 1 "$1.rows" | jq .hr_bpm)" 72 1
    pulselock analyze "$1.wav" --json >"$1.json"
    holds "(.rate_hz / $2 - 1 | fabs) < 0.003 and (.heart_rate_bpm - 72 | fabs) < 0.5" "$1.json"
}

# reads_finger NAME RATE_HZ: and R is 0.7, with no fault found in the capture.
reads_finger() {
    reads_pulse "$@"
    holds '(.ratio_r - 0.7 | fabs) < 0.02' "$1.json"
    holds 'all(.warnings[].code; test("clipped|gap|carrier|rate|lost|dropped") | not)' "$1.json"
}

# reads_quietly NAME RATE_HZ: and the run starts with no warning.
reads_quietly() {
    reads_finger "$@"
    run -1 grep '^pulselock: warning' "$1.err"
}

# darkness_is NAME VOLTS VOLTS: the lowest sample of each channel, within 0.5 %.
darkness_is() {
    run pulselock info "$1.wav" --json
    holds "[.channels[0].min / $2, .channels[1].min / $3] | all(. - 1 | fabs < 0.005)"
}

@test "USB-DUX runs at its best rate, with a warning only if another was asked for" {
    reads_quietly usbdux 4000
    darkness_is usbdux 0.8 1
    reads_finger usbdux-22050 4000
    grep -q 'cannot run at 22050 Hz.*--rate 4000' usbdux-22050.err
}

@test "a USB-DUX that states one rate and runs at another is recorded at the measured one" {
    reads_finger usbdux-2500 4000
    grep -q "warning: the board gives 2666.67 Hz, but by the computer's clock" usbdux-2500.err
    reads_finger usbdux-usb3 8000
    grep -q "warning: the board gives 4000 Hz, but by the computer's clock" usbdux-usb3.err
}

@test "on full-speed USB the run stops, and works with the carriers that it names" {
    STAND_IN_BOARD=usbdux-full-speed refuses 1 'runs at 1000 Hz, too slow' run --no-drive
    reads_quietly usbdux-full-speed 1000
    reads_quietly sigma-full-speed 1000
}

@test "USB-DUX sigma and fast stop for their narrow range, and work with the divider that is named" {
    STAND_IN_BOARD=sigma refuses 1 'end at 1.33 V' run --no-drive
    STAND_IN_BOARD=fast refuses 1 'end at 0.75 V' check --no-drive
    STAND_IN_BOARD=fast refuses 2 'put 6.8 kOhm' run --no-drive --range 5
    reads_quietly sigma 4000
    darkness_is sigma '(0.8 / 4.3)' '(1 / 4.3)'
    reads_quietly fast 30060
}

@test "channels come in the order asked for, also from boards that scan only upwards" {
    reads_quietly sigma-reversed 4000
    darkness_is sigma-reversed '(1 / 4.3)' '(0.8 / 4.3)'
    reads_quietly pci-das1200-reversed 8000
    darkness_is pci-das1200-reversed 1 0.8
    STAND_IN_BOARD=pci-das1200 refuses 2 'in a row' run --no-drive --channels 0,5
}

@test "PCI and ISA boards round the rate, and that is no cause for a warning" {
    reads_quietly pci-6024e 22026
    reads_quietly pci-6221 22026
    reads_quietly pci-das1200 22124
    reads_quietly das-16 22727
    reads_quietly pci-1710 22124
}

@test "PCI-1710 survives a rate that needs no rounding" {
    reads_quietly pci-1710-20000 20000
}

@test "boards that deliver half a FIFO at a time work at a low rate" {
    reads_pulse pci-1710-slow 100
    reads_pulse pci-das1200-slow 100
}

@test "differential inputs are paired as each board pairs them" {
    reads_quietly pci-6024e-differential 8000
    reads_quietly pci-1710-differential 8000
    darkness_is pci-1710-differential 0.8 1
    export STAND_IN_BOARD=pci-1710
    refuses 2 'give even --channels' run --no-drive --reference differential --channels 0,1
    refuses 2 'minus side' run --no-drive --reference differential --channels 3
    refuses 2 'steps of two' run --no-drive --reference differential --channels 0,4
    STAND_IN_BOARD=usbdux refuses 2 'no differential' run --no-drive --reference differential
}

@test "trimmers are set and polynomials applied, and a calibration that is missing is named" {
    darkness_is pci-6024e 0.816 1.02
    darkness_is trimmed 0.8 1
    darkness_is polynomial 0.8 1
    run -1 grep 'not calibrated' trimmed.err polynomial.err
    grep -q 'not calibrated' other-range.err
    grep -q 'not calibrated' pci-6221.err
}

@test "a board that starts only on an internal trigger is triggered" {
    reads_quietly trigger-only 22026
}

@test "a DAS-16 whose driver was not told its range stops, and names comedi_config" {
    STAND_IN_BOARD=das-16-no-range refuses 1 comedi_config run --no-drive
}

@test "devices names the board's driver, and the divider where one is needed" {
    # The computer's own sound cards and servers are kept out of it.
    echo 'pcm.zz { type hw card 31 }' >alsa.conf
    export ALSA_CONFIG_PATH=$PWD/alsa.conf JACK_NO_START_SERVER=1 JACK_DEFAULT_SERVER=none-$$
    STAND_IN_BOARD=sigma run pulselock devices
    [[ $output == *'/dev/comedi0  usbduxsigma (driver usbduxsigma), 16 inputs'*'put 3.3 kOhm'* ]]
    STAND_IN_BOARD=usbdux run pulselock devices --json
    holds '.comedi_boards[0] | .name == "usbdux" and .advice == null and .problem == null'
}
