#!/usr/bin/env bats
# shellcheck disable=SC2154  # bats sets stderr
load ../support/common

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    for spo2 in 98 94 92 90 80; do
        pulselock simulate --signal baseband --noise 0.0001 --duration 15 --spo2 $spo2 -o $spo2.csv
    done
    pulselock simulate --signal baseband --noise 0.0001 --scenario breath-hold -o hold.csv --truth truth.csv
}

setup() {
    common_setup
    cp "$BATS_FILE_TMPDIR"/*.csv .
}

@test "typed readings give a curve that reads another capture as the oximeter would" {
    # This oximeter reads 3 points under the truth.
    run -0 pulselock calibrate 98.csv=95 94.csv=91% 90.csv=87 -o bench.ini
    [[ $output == *"each of 3 readings left out"* ]]
    grep -qx 'version = 1' bench.ini
    run -0 pulselock analyze 92.csv --curve bench.ini --json
    holds '.spo2_calibrated and (.spo2_pct - 89 | fabs) < 0.3'
    holds 'all(.warnings[]; .code != "out_of_range")'
    run -0 pulselock analyze 80.csv --curve bench.ini --json
    holds 'any(.warnings[]; .code == "out_of_range")'
}

@test "readings at times in one capture give the true curve" {
    readings=$(awk -F, '$1 == 30 || $1 == 95 || $1 == 115 { printf "%s%s@%s", c, $6, $1; c = "," }' truth.csv)
    pulselock calibrate "hold.csv=$readings" -o bench.ini
    run -0 pulselock analyze 92.csv --curve bench.ini --json
    holds '(.spo2_pct - 92 | fabs) < 0.4'
}

@test "a late log of whole points gives its lag and the true curve" {
    awk -F, 'NR == 1 { print "time_s,spo2_pct" } NR % 2 == 0 { printf "%.1f,%.0f\n", $1 + 9, $6 }' truth.csv >log.csv
    run -0 pulselock calibrate hold.csv=log.csv -o bench.ini
    [[ $output =~ lag\ of\ (8|9|10)\ s ]]
    run -0 pulselock analyze 92.csv --curve bench.ini --json
    holds '(.spo2_pct - 92 | fabs) < 0.5'
}

@test "readings too close together are refused, and the old file stays" {
    cp "$ROOT/test/samples/calibration-v1.ini" bench.ini
    refuses 1 "too close together" calibrate 98.csv=98 94.csv=97 -o bench.ini
    refuses 1 "too close together" calibrate 98.csv=98 98.csv=90 -o bench.ini
    refuses 1 "two readings" calibrate 98.csv=98 -o bench.ini
    cmp bench.ini "$ROOT/test/samples/calibration-v1.ini"
}

@test "SpO2 that would rise with R is warned of" {
    run -0 --separate-stderr pulselock calibrate 98.csv=90 94.csv=94 90.csv=98 -o bench.ini
    [[ $stderr == *"would rise with R"* ]]
}

@test "a reading with no R is left out, with a word" {
    run -0 --separate-stderr pulselock calibrate 98.csv=98 90.csv=90 94.csv=94@500 -o -
    [[ $stderr == *"94.csv gives no R at 500 s"* && $output == *"readings = 2"* ]]
}

@test "wrong usage is named" {
    refuses 2 "give -o FILE" calibrate 98.csv=98 90.csv=90
    refuses 2 "rest.wav=98" calibrate 98.csv 90.csv -o bench.ini
    for reading in 0.98 101 98,5 98@ 98@10,95 98@1@2; do
        refuses 2 "cannot be '$reading'" calibrate "98.csv=$reading" 90.csv=90 -o bench.ini
    done
    refuses 1 "absent.csv" calibrate hold.csv=absent.csv -o bench.ini
}

@test "the curve file never replaces a capture or a log" {
    for input in hold.csv truth.csv; do
        run ! pulselock calibrate hold.csv=truth.csv -o "./$input"
        cmp "$input" "$BATS_FILE_TMPDIR/$input"
    done
}

@test "a version 1 file is read, and brings its ratio and wavelengths" {
    cp "$ROOT/test/samples/calibration-v1.ini" bench.ini
    run -0 pulselock analyze 94.csv --curve bench.ini --json
    holds '(106 - 14 * .ratio_r - 5 * .ratio_r * .ratio_r - .spo2_pct | fabs) < 0.02'
    run -0 pulselock analyze 94.csv --curve bench.ini
    [[ $output == *"(rms)"* && $output != *uncalibrated* ]]
    for other in --ratio=robust --wavelengths=660,940; do
        run -0 pulselock analyze 94.csv --curve bench.ini "$other" --json
        holds '.spo2_pct == null and any(.warnings[]; .message | test("--ratio rms and --wavelengths 650,905"))'
    done
}

@test "a newer or damaged curve file is refused" {
    changed() { sed "$1" "$ROOT/test/samples/calibration-v1.ini" >bench.ini; }
    changed 's/version = 1/version = 2/'
    refuses 1 "upgrade" analyze 94.csv --curve bench.ini
    changed '/^terms/d'
    refuses 1 "has no 'terms'" analyze 94.csv --curve bench.ini
    changed 's/106,/nan,/'
    refuses 1 "line 5" analyze 94.csv --curve bench.ini
    changed 's/0.45,0.9/0.9,0.45/'
    refuses 1 "ratio_range cannot be" analyze 94.csv --curve bench.ini
    changed 's/= rms/= best/'
    refuses 1 "ratio cannot be 'best'" analyze 94.csv --curve bench.ini
}
