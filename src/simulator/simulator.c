// The electronics between the simulated person and the samples: drive, room, amplifier and DAQ.
#include "simulator/simulator.h"

#include "base/constants.h"
#include "base/text.h"
#include "dsp/slots.h"
#include "dsp/stats.h"
#include "simulator/oscillator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The amplifier saturates where the 16-bit DAQ's range ends.
static const double RAIL_V = 5;
static const double STEP_V = 5.0 / 32768;
// At the photodiode opposite each LED, through a finger: the peak of red and of IR.
static const double LED_PEAK_V[] = {0.7, 0.9};
static const double OTHER_LED_SHARE = 0.3;
static const double ROOM_V = 0.8;
static const double FLICKER_DEPTH = 0.4;
// The drive swings from 0 to 5 V, and the LED conducts above about 2 V.
static const double DRIVE_MIDDLE_V = 2.5;
static const double DRIVE_SWING_V = 2.4;
static const double FORWARD_V = 2;
static const double AMPLIFIER_TAU_S = 60e-6;
// Crystals differ by up to the first; a 555 is off by the second, and wanders by the third.
static const double CRYSTAL_PPM = 100;
static const double TIMER_PPM = 40000;
static const double TIMER_WANDER = 0.003;
// A loud jack swings this far, and the cable's shared ground leaks this share between its sides.
static const double JACK_V = 2.4;
static const double JACK_CROSSTALK = 0.01;
// A grid that runs this fast beats with a carrier of 500 Hz at 90 a minute.
static const double FAST_MAINS_HZ = 50.15;
enum { SLOT_OVERSAMPLING = 8 };

typedef struct {
    Source source;
    SimulatorOptions options;
    Subject subject;
    Truth before, after;
    Random noise;
    Oscillator leds[LED_COUNT], flicker;
    SlotPattern pattern;
    double slot, slot_step, settling, amplified[LED_COUNT];
    int64_t frame, recorded;
} Simulator;

SimulatorOptions simulator_default_options(void) {
    return (SimulatorOptions){
        .subject = {.seed = 1,
                    .heart_rate_bpm = NAN,
                    .breathing_brpm = NAN,
                    .spo2_pct = NAN,
                    .perfusion_pct = NAN},
        .carriers_hz = {500, 327},
        .photodiodes = 2,
        .gain = 1,
        .room_light = 1,
        .mains_hz = 60,
        .noise_v = 0.001,
        .clock_ppm = NAN,
    };
}

static double led_light(double drive_v) {
    return fmax(0, drive_v - FORWARD_V) / (DRIVE_MIDDLE_V + DRIVE_SWING_V - FORWARD_V);
}

static double led_shape(double angle) {
    return led_light(DRIVE_MIDDLE_V + DRIVE_SWING_V * sin(angle));
}

// With these faults an LED bends the sum of both tones, so the oscillators give bare sines.
static bool mixes_tones(Fault fault) {
    return fault == FAULT_MONO_DRIVE || fault == FAULT_BARE_JACK;
}

static void next_tones(Simulator *self, double time_s, double light[LED_COUNT]) {
    Fault fault = self->options.fault;
    bool is_playing = fault_lets_play(fault, time_s);
    double tones[LED_COUNT];
    for (Led led = 0; led < LED_COUNT; led++) {
        light[led] = tones[led] = is_playing && self->options.carriers_hz[led] > 0
                                      ? oscillator_next(&self->leds[led])
                                      : 0;
    }
    for (Led led = 0; mixes_tones(fault) && led < LED_COUNT; led++) {
        light[led] =
            led_light(fault == FAULT_BARE_JACK
                          ? JACK_V * (tones[led] + JACK_CROSSTALK * tones[!led])
                          : DRIVE_MIDDLE_V + DRIVE_SWING_V * (tones[led] + tones[!led]) / 2);
    }
}

// One half cycle of the mains.
static double lamp_shape(double angle) {
    return 1 + FLICKER_DEPTH * (fabs(sin(angle / 2)) - 2 / PI);
}

// Each LED's light in its slot, as the amplifier follows it.
static void next_slots(Simulator *self, double time_s, double drive[LED_COUNT]) {
    double step = self->slot_step * (1 + TIMER_WANDER * sin(time_s / 20));
    for (int i = 0; i < SLOT_OVERSAMPLING; i++) {
        self->slot += step;
        self->slot -=
            self->slot >= (double)self->pattern.slot_count ? (double)self->pattern.slot_count : 0;
        for (Led led = 0; led < LED_COUNT; led++) {
            double lit = (size_t)self->slot == self->pattern.lit[led];
            drive[led] = self->amplified[led] += self->settling * (lit - self->amplified[led]);
        }
    }
}

// The light is taken to be in proportion to the drive.
static double drive_share(const SimulatorOptions *options, Led led) {
    return options->knobs == NULL ? 1 : options->knobs->level[led] / DRIVE_USUAL_LEVEL;
}

static void next_volts(Simulator *self, double volts[2]) {
    const SimulatorOptions *options = &self->options;
    double time_s = (double)self->frame++ / options->rate_hz;
    while (self->after.time_s < time_s) {
        self->before = self->after;
        self->after = subject_step(&self->subject);
    }
    double later = 1 - (self->after.time_s - time_s) * SUBJECT_STEPS_PER_S;
    double light[LED_COUNT] = {1, 1};
    if (options->signal == SIGNAL_MULTIPLEXED) {
        next_slots(self, time_s, light);
    } else if (options->signal == SIGNAL_MODULATED) {
        next_tones(self, time_s, light);
    }
    double drive_v = light[LED_RED] + light[LED_IR];
    for (Led led = 0; led < LED_COUNT; led++) {
        volts[led] = light[led] *= drive_share(options, led);
        double earlier = self->before.transmission[led];
        light[led] *=
            LED_PEAK_V[led] * (earlier + later * (self->after.transmission[led] - earlier));
    }
    if (scenario_is_wired(options->subject.scenario)) {
        scenario_probe(options->subject.scenario, volts);
        return;
    }
    bool is_plain = options->signal == SIGNAL_BASEBAND;
    double lamps = self->before.lamps + later * (self->after.lamps - self->before.lamps);
    double room =
        is_plain ? 0 : ROOM_V * options->room_light * lamps * oscillator_next(&self->flicker);
    room += fault_stray_v(options->fault, time_s, options->carriers_hz[LED_RED]);
    double other = is_plain ? 0 : options->photodiodes == 1 ? 1 : OTHER_LED_SHARE;
    volts[0] = options->fault == FAULT_DRIVE_ON_CHANNEL
                   ? drive_v
                   : room + light[LED_RED] + other * light[LED_IR];
    volts[1] = room + light[LED_IR] + other * light[LED_RED];
}

static ReadStatus simulator_read(Source *source, float *frames, size_t most, size_t *count,
                                 Error *error) {
    (void)error;
    Simulator *self = (Simulator *)source;
    const SourceInfo *info = &source->info;
    *count =
        info->frame_count < 0 ? most : size_min(most, (size_t)(info->frame_count - self->recorded));
    self->recorded += (int64_t)*count;
    for (size_t i = 0; i < *count; i++) {
        double volts[2] = {0};
        for (bool is_recorded = false; !is_recorded;) {
            is_recorded =
                fault_lets_record(self->options.fault, (double)self->frame / self->options.rate_hz);
            next_volts(self, volts);
        }
        for (size_t channel = 0; channel < size_min(info->channel_count, 2); channel++) {
            double noisy = self->options.gain * volts[channel] +
                           self->options.noise_v * random_normal(&self->noise);
            *frames++ =
                (float)(STEP_V * (double)lrint(clamp(noisy, -RAIL_V, RAIL_V - STEP_V) / STEP_V));
        }
    }
    return *count > 0 ? READ_MORE : READ_END;
}

static void simulator_close(Source *source) {
    free(source);
}

static const SourceDriver DRIVER = {simulator_read, NULL, simulator_close};

static void describe(Simulator *self) {
    const SimulatorOptions *options = &self->options;
    bool is_plain = options->signal == SIGNAL_BASEBAND;
    source_init(&self->source, &DRIVER, is_plain ? LED_COUNT : options->photodiodes);
    SourceInfo *info = &self->source.info;
    text_append(info->format, sizeof info->format, "simulated bench, %s",
                SCENARIO_NAMES[options->subject.scenario]);
    text_copy(info->rate_from, sizeof info->rate_from, "the simulator");
    info->rate_hz = options->rate_hz * fault_rate_factor(options->fault);
    double length_s = fault_recorded_s(options->fault, self->subject.options.length_s);
    info->frame_count = options->is_endless ? -1 : llround(length_s * options->rate_hz);
    info->signal = options->signal;
    info->is_simulated = true;
    if (options->signal == SIGNAL_MODULATED) {
        memcpy(info->carriers_hz, options->carriers_hz, sizeof info->carriers_hz);
    } else if (options->signal == SIGNAL_MULTIPLEXED) {
        slot_pattern_format(&self->pattern, info->slots, sizeof info->slots);
    }
    for (size_t i = 0; i < info->channel_count; i++) {
        Channel *channel = &info->channels[i];
        if (is_plain) {
            text_copy(channel->name, sizeof channel->name, led_key((Led)i));
        }
        text_copy(channel->unit, sizeof channel->unit, "V");
        channel->rail_low = -RAIL_V;
        channel->rail_high = RAIL_V - STEP_V;
    }
}

static void wire_up(Simulator *self) {
    const SimulatorOptions *options = &self->options;
    self->subject = subject_make(options->subject, options->signal == SIGNAL_MODULATED);
    self->before = self->after = subject_step(&self->subject);
    self->noise = (Random){~(uint64_t)options->subject.seed};
    double most_ppm = options->signal == SIGNAL_MULTIPLEXED ? TIMER_PPM : CRYSTAL_PPM;
    double drawn_ppm = random_uniform(&self->noise, -most_ppm, most_ppm);
    double fast = 1 + 1e-6 * (isnan(options->clock_ppm) ? drawn_ppm : options->clock_ppm);
    WaveShape *shape = scenario_is_wired(options->subject.scenario) || mixes_tones(options->fault)
                           ? sin
                           : led_shape;
    for (Led led = 0; led < LED_COUNT; led++) {
        double cycles = random_uniform(&self->noise, 0, 1);
        bool is_copy = options->fault == FAULT_SAME_TONE && led == LED_IR;
        oscillator_init(&self->leds[led], shape,
                        fast * options->carriers_hz[is_copy ? LED_RED : led], options->rate_hz,
                        is_copy ? self->leds[LED_RED].cycles : cycles);
    }
    oscillator_init(&self->flicker, lamp_shape,
                    2 * options->mains_hz * random_uniform(&self->noise, 0.9995, 1.0005),
                    options->rate_hz, random_uniform(&self->noise, 0, 1));
    self->slot_step = fast * self->pattern.clock_hz / options->rate_hz / SLOT_OVERSAMPLING;
    self->settling = -expm1(-1 / (AMPLIFIER_TAU_S * options->rate_hz * SLOT_OVERSAMPLING));
}

static bool prepare_fault(SimulatorOptions *options, Error *error) {
    Fault fault = options->fault;
    if (fault == FAULT_NONE) {
        return true;
    }
    SignalKind needed = fault == FAULT_HUM ? SIGNAL_BASEBAND : SIGNAL_MODULATED;
    if ((options->signal != SIGNAL_UNKNOWN && options->signal != needed) ||
        options->slots != NULL || options->subject.scenario == SCENARIO_AMPLIFIER) {
        return fail_usage(error,
                          "--fault %s spoils a %s signal from a finger: leave out --signal, "
                          "--slots and --scenario amplifier",
                          FAULT_NAMES[fault], signal_name(needed));
    }
    if (fault == FAULT_DRIVE_ON_CHANNEL && options->photodiodes < 2) {
        return fail_usage(error, "--fault %s needs two channels: leave out --photodiodes",
                          FAULT_NAMES[fault]);
    }
    options->signal = needed;
    options->mains_hz = fault == FAULT_MAINS ? FAST_MAINS_HZ : options->mains_hz;
    options->rate_hz =
        fault == FAULT_HUM && options->rate_hz == 0 ? FAULT_HUM_RATE_HZ : options->rate_hz;
    return true;
}

static bool complete_options(SimulatorOptions *options, SlotPattern *pattern, Error *error) {
    if (options->signal == SIGNAL_UNKNOWN) {
        options->signal = options->slots != NULL ? SIGNAL_MULTIPLEXED : SIGNAL_MODULATED;
    }
    if (options->rate_hz == 0) {
        options->rate_hz = options->signal == SIGNAL_BASEBAND ? LIGHT_RATE_HZ : 22050;
    }
    *pattern = slot_pattern_default();
    if (options->slots != NULL && !slot_pattern_parse(options->slots, pattern, error)) {
        return false;
    }
    double highest_hz = fmax(options->carriers_hz[LED_RED], options->carriers_hz[LED_IR]);
    if (options->signal == SIGNAL_MULTIPLEXED) {
        options->photodiodes = 1;
        highest_hz = pattern->clock_hz;
    }
    if (options->signal != SIGNAL_BASEBAND && 2 * highest_hz >= options->rate_hz) {
        return fail_usage(error,
                          "a drive at %g Hz is at or above the Nyquist frequency of %g Hz: "
                          "raise --rate, or lower the drive's frequency",
                          highest_hz, options->rate_hz / 2);
    }
    if (options->signal != SIGNAL_MODULATED && scenario_is_wired(options->subject.scenario)) {
        return fail_usage(error, "this stage carries tones: leave out --signal");
    }
    return true;
}

Source *simulator_open(const SimulatorOptions *options, Error *error) {
    Simulator *self = calloc(1, sizeof *self);
    if (self == NULL) {
        fail_memory(error);
        return NULL;
    }
    self->options = *options;
    if (!prepare_fault(&self->options, error) ||
        !complete_options(&self->options, &self->pattern, error)) {
        free(self);
        return NULL;
    }
    wire_up(self);
    describe(self);
    return &self->source;
}

Source *simulator_open_live(const char *scenario, SignalKind signal, const double carriers_hz[2],
                            const char *slots, double rate_hz, const DriveKnobs *knobs,
                            Error *error) {
    SimulatorOptions options = simulator_default_options();
    char offered[128] = "";
    for (Scenario *chosen = &options.subject.scenario;
         scenario != NULL && strcmp(SCENARIO_NAMES[*chosen], scenario) != 0;) {
        text_append(offered, sizeof offered, "%s%s", *chosen > 0 ? ", " : "",
                    SCENARIO_NAMES[*chosen]);
        if (++*chosen == SCENARIO_COUNT) {
            fail_usage(error, "there is no scenario '%s': choose one of %s", scenario, offered);
            return NULL;
        }
    }
    if (carriers_hz != NULL && carriers_hz[LED_RED] > 0) {
        memcpy(options.carriers_hz, carriers_hz, sizeof options.carriers_hz);
    }
    options.signal = signal;
    options.slots = slots;
    options.rate_hz = rate_hz;
    options.is_endless = true;
    options.knobs = knobs;
    return simulator_open(&options, error);
}
