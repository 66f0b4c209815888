#include "instrument/check/stage_recognition.h"

#include <math.h>

// A sine that is slightly flattened has less distortion than this, and an LED's clipped one more.
static const double MOST_SINE_DISTORTION_PCT = 10;
// A wire's wave ends within this share of its peak from zero. Room light lifts a photodiode's.
static const double ZERO_SHARE = 0.1;
// An amplifier's sine is at least this share of its offset, even with the volume low.
static const double LEAST_SWING_SHARE = 0.1;

// By the shape of a channel's only tone.
static BuildStage stage_of_wave(const ChannelCheck *channel, const CarrierCheck *tone) {
    bool is_sine = !(tone->distortion_pct > MOST_SINE_DISTORTION_PCT);
    double peak = fmax(channel->high, -channel->low);
    bool reaches_zero = fmin(fabs(channel->low), fabs(channel->high)) < ZERO_SHARE * peak;
    double offset = fabs(channel->offset);
    if (is_sine) {
        return channel_is_centred(channel)                    ? BUILD_DRIVE
               : tone->amplitude > LEAST_SWING_SHARE * offset ? BUILD_AMPLIFIER
                                                              : BUILD_DETECTOR;
    }
    // An LED's current rests at zero, while a saturated amplifier rests at its top.
    return !reaches_zero ? BUILD_DETECTOR : offset < peak / 2 ? BUILD_LED : BUILD_AMPLIFIER;
}

static BuildStage stage_of_channels(const Checkup *checkup) {
    // Two photodiodes follow each other too, but then both have a level or neither has.
    if (isfinite(checkup->amplifier.gain) &&
        channel_is_centred(&checkup->channels[0]) != channel_is_centred(&checkup->channels[1])) {
        return BUILD_AMPLIFIER;
    }
    BuildStage latest = BUILD_DRIVE;
    bool has_tone = false;
    for (size_t i = 0; i < checkup->info.channel_count; i++) {
        const ChannelCheck *channel = &checkup->channels[i];
        bool has_red = checkup_shows_tone(checkup, i, LED_RED);
        bool has_ir = checkup_shows_tone(checkup, i, LED_IR);
        if (has_red && has_ir) {
            return BUILD_DETECTOR;
        }
        if (has_red || has_ir) {
            BuildStage own = stage_of_wave(channel, &channel->carriers[has_red ? LED_RED : LED_IR]);
            latest = own > latest ? own : latest;
            has_tone = true;
        }
    }
    return has_tone ? latest : BUILD_FINGER;
}

BuildStage stage_recognise(Source *source, const Analysis *analysis,
                           const AnalysisOptions *options) {
    if (isfinite(analysis->vitals.pulse.heart_rate_bpm) ||
        analysis->front.signal == SIGNAL_MULTIPLEXED || analysis->front.signal == SIGNAL_BASEBAND) {
        return BUILD_FINGER;
    }
    // A capture that cannot be searched for tones has none.
    Checkup *checkup = checkup_run(source, NULL, analysis->path, options,
                                   (CheckOptions){.stage = BUILD_AMPLIFIER}, &(Error){0});
    BuildStage stage = checkup != NULL ? stage_of_channels(checkup) : BUILD_FINGER;
    checkup_destroy(checkup);
    return stage;
}
