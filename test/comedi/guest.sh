#!/bin/busybox sh
# shellcheck shell=dash
# The virtual machine's first and only program. It uses the bench as a student would, and sends
# what each command printed to the host, where kernel.bats judges it.
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
printf 'root:x:0:\naudio:x:29:\niocard:x:120:\nstudent:x:1000:\n' >/etc/group
echo 'student:x:1000:1000::/tmp:/bin/sh' >/etc/passwd
mkdir /results
chmod 777 /tmp
cd /tmp || exit

now() { cut -d ' ' -f 1 /proc/uptime; }

# keep NAME COMMAND...: saves its output, errors and exit status.
keep() {
    name=$1
    shift
    "$@" >"/results/$name.out" 2>"/results/$name.err"
    echo $? >"/results/$name.status"
}

# measure NAME: what is in the recording.
measure() {
    keep "$1-info" pulselock info "$1.wav" --json
    keep "$1-light" pulselock demod "$1.wav" --all --carriers 500 --out-rate 10
}

# capture NAME OPTION...: a short run, measured.
capture() {
    label=$1
    shift
    keep "$label" pulselock run --no-drive --duration 2 -o "$label.wav" "$@"
    measure "$label"
}

# begin NAME OPTION...: starts a run and waits for its first seconds. Sets `pid`.
begin() {
    label=$1
    shift
    : >"/results/$label.out"
    pulselock run --json -o "$label.wav" "$@" >"/results/$label.out" 2>"/results/$label.err" &
    pid=$!
    while kill -0 $pid && [ "$(wc -l <"/results/$label.out")" -lt 2 ]; do sleep 0.1; done
}

# finish NAME: waits for that run, and saves its status and how long the wait was.
finish() {
    since=$(now)
    wait $pid
    echo $? >"/results/$1.status"
    echo "$since $(now)" | awk '{ print $2 - $1 }' >"/results/$1.seconds"
    keep "$1-info" pulselock info "$1.wav" --json
}

# stall SECONDS: stops the run for longer than the kernel's buffer lasts, and then ends it. Notes
# the clock and the recording's size before and after.
stall() {
    progress >"/results/$label.progress"
    kill -STOP $pid
    sleep "$1"
    kill -CONT $pid
    sleep 2
    progress >>"/results/$label.progress"
    kill -TERM $pid
}

progress() { echo "$(now) $(stat -c %s "$label.wav")"; }

keep no-board pulselock run
for module in soundcore snd snd-timer snd-pcm comedi; do insmod /modules/$module.ko; done
insmod /modules/snd-aloop.ko pcm_substreams=1
insmod /modules/comedi_test.ko amplitude=1000000 period=2000
chgrp iocard /dev/comedi0
chgrp audio /dev/snd/*
chmod 660 /dev/comedi0 /dev/snd/*
keep devices pulselock devices --json

begin bench --drive-device hw:0,0 --duration 7
keep tones pulselock run --input audio:hw:0,1 --no-drive --rate 44100 --duration 2 -o tones.wav
keep busy pulselock run --input comedi:/dev/comedi0 --no-drive
keep busy-card pulselock tone --drive-device hw:0,0
finish bench
measure bench
keep tones-light pulselock demod tones.wav --all --out-rate 10

# The last sample of the tones that is not silence.
begin fade --input audio:hw:0,1 --no-drive --rate 44100 --duration 3.5
pulselock tone --drive-device hw:0,0 --duration 0.3
finish fade
tail -c 528000 fade.wav | od -An -f | tr -s ' ' '\n' | grep '[1-9]' | tail -n 1 >/results/fade.last

capture options --input comedi:test --channels 1,5,0 --range 10 --rate 9000 --carriers 500
keep differential pulselock run --no-drive --reference differential
keep no-channel pulselock run --no-drive --channels 0,8
keep no-range pulselock run --no-drive --range 20
keep slow pulselock run --no-drive --rate 1000
keep forbidden su student -c 'pulselock run --no-drive'
keep forbidden-card su student -c 'pulselock tone'

calibration=/var/lib/comedi/calibrations/comedi_test_comedi_test_comedi0
mkdir -p "${calibration%/*}"
cat >$calibration <<'END'
{ driver_name => "comedi_test", board_name => "comedi_test", calibrations => [
  { subdevice => 0, channels => [1], ranges => [], arefs => [],
    softcal_to_phys => { expansion_origin => 32767, coefficients => [0.0, 0.000305180] } } ] }
END
capture calibrated
echo '{ driver_name =>' >$calibration
keep miscalibrated pulselock run --no-drive
rm $calibration

# From its usual 2 MB; the program then enlarges it to 2 s.
echo 20 >/sys/class/comedi/comedi0/read_buffer_kb
begin overrun --no-drive
stall 5
finish overrun
measure overrun

begin line-overrun --input audio:hw:0,1 --drive-device hw:0,0 --rate 44100
stall 3
finish line-overrun
keep line-overrun-light pulselock demod line-overrun.wav --out-rate 10

mkdir small
mount -t tmpfs -o size=512k small small
ln -s small/full.wav full.wav
begin full --no-drive --force
finish full

begin card-unplugged --drive-device hw:0,0
echo snd_aloop.0 >/sys/bus/platform/drivers/snd_aloop/unbind &
finish card-unplugged

begin unplugged --no-drive
rmmod -f comedi_test
finish unplugged

stty -F /dev/ttyS1 raw 115200
tar -cf /dev/ttyS1 -C /results .
reboot -f
