# A private PulseAudio server behind ALSA, for the real PortAudio to play to and record from.
# What is played to "led" can be recorded from "loop"; "pd" is an input that the finger feeds.
# Load it after live.bash.
# shellcheck disable=SC2154  # background sets job

RAW=(--raw --format=float32le --rate=22050 --channels=2)

rig_start() {
    # A socket's path must be short.
    RIG=$(mktemp -d /tmp/pulselock-rig-XXXXXX)
    export HOME=$RIG XDG_RUNTIME_DIR=$RIG PULSE_SERVER=unix:$RIG/sock \
        ALSA_CONFIG_PATH=$RIG/alsa.conf JACK_NO_START_SERVER=1 JACK_DEFAULT_SERVER=${RIG##*/} \
        DBUS_SESSION_BUS_ADDRESS=unix:path=$RIG/none DBUS_SYSTEM_BUS_ADDRESS=unix:path=$RIG/none
    export TSAN_OPTIONS="${TSAN_OPTIONS:-} suppressions=$ROOT/test/support/tsan.supp"
    # PortAudio 19.6 stops on an assertion if every listed device opens, so one must not.
    cat >"$RIG/alsa.conf" <<'END'
pcm.led { type pulse device led }
pcm.loop { type pulse device led.monitor }
pcm.pd { type pulse device pd.monitor }
pcm.zz { type hw card 31 }
END
    background pulseaudio -n --daemonize=no --exit-idle-time=-1 --use-pid-file=no --disable-shm \
        --log-target="file:$RIG/log" \
        -L "module-native-protocol-unix socket=$RIG/sock auth-anonymous=1" \
        -L "module-null-sink sink_name=led rate=22050 format=float32le norewinds=1" \
        -L "module-null-sink sink_name=pd rate=22050 format=float32le norewinds=1" 2>/dev/null
    # shellcheck disable=SC2034  # the tests kill and freeze it
    server=$job
    eventually pactl info
}

# One more input, "card", with a usual sound card's 16 bits at 48000 Hz.
rig_add_card() {
    pactl load-module module-null-sink sink_name=card rate=48000 format=s16le norewinds=1
    echo 'pcm.card { type pulse device card.monitor }' >>"$RIG/alsa.conf"
}

pass_through_finger() {
    parec -d led.monitor "${RAW[@]}" --latency-msec=100 | "$BUILD/test/cli/tool_finger" |
        pacat -d pd "${RAW[@]}" --latency-msec=1000
}

# The second of buffering rides out a busy machine. The chain ends by itself with the server.
rig_insert_finger() {
    background pass_through_finger 2>/dev/null
    eventually has_streams sink-inputs
}

# has_streams sink-inputs|source-outputs
has_streams() { [[ -n $(pactl list short "$1") ]]; }

rig_stop() {
    end_jobs
    rm -rf "$RIG"
}
