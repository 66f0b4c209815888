#include "simulator/subject.h"

#include "base/constants.h"

#include <math.h>
#include <string.h>

#define STEP_S (1.0 / SUBJECT_STEPS_PER_S)

// Molar extinction of oxygenated and reduced haemoglobin, as compiled by Scott Prahl.
typedef struct {
    double oxygenated, reduced;
} Extinction;
static const Extinction AT_624_NM = {774, 5906.8};
static const Extinction AT_660_NM = {319.6, 3226.56};
static const Extinction AT_940_NM = {1214, 693.44};

// The resting blood in the light's path, such that a hold dims the red LED by about 6 %.
static const double RESTING_BLOOD = 9e-5;
static const double EXERCISE_RISE_BPM = 75;
static const double EXERCISE_RISE_BRPM = 14;
// What breathing does to the interval, the pulse's height and the baseline (in pulse heights).
static const double BREATH_ON_RATE = 0.04;
static const double BREATH_ON_HEIGHT = 0.08;
static const double BREATH_ON_BASELINE = 0.15;
static const double BEAT_JITTER = 0.015;
static const double BREATH_JITTER = 0.05;
// Movement changes both LEDs alike, by several pulse heights, around this frequency.
static const double SHAKE_DEPTH = 0.04;
static const double SHAKE_HZ = 1.7;
// The vessels' tone wanders, and a deep breath narrows them. Each brightens IR by this share.
static const double TONE_DEPTH = 0.005;
static const double TONE_HZ = 0.03;
static const double CONSTRICTION_DEPTH = 0.03;
// That blood is partly venous, so it moves red by more than the pulse does, and the pulse shrinks
// by this many times the share.
static const double VENOUS_POINTS = 5;
static const double CONSTRICTION_ON_HEIGHT = 10;
static const double DEEP_BREATH_SIZE = 3; // in ordinary breaths
// A tense finger changes each LED's path by up to this share, in either direction.
static const double TENSION_DEPTH = 0.015;
// The LEDs warm up and dim by these shares, red the more.
static const double WARMING_LOSS[] = {0.02, 0.009};
static const double WARMING_TAU_S = 45;

// A value that was given, else one from the range if the person varies, else the usual one.
static double choose(const SubjectOptions *options, Random *random, double given, double usual,
                     double least, double most) {
    double drawn = random_uniform(random, least, most);
    return !isnan(given) ? given : options->varies ? drawn : usual;
}

static void choose_person(Subject *subject) {
    SubjectOptions *options = &subject->options;
    Random random = {options->seed ^ 0x5EEDU};
    options->heart_rate_bpm = choose(options, &random, options->heart_rate_bpm, 72, 56, 94);
    options->breathing_brpm = choose(options, &random, options->breathing_brpm, 15, 11, 19);
    options->spo2_pct = choose(options, &random, options->spo2_pct, 97, 96, 99);
    options->perfusion_pct = choose(options, &random, options->perfusion_pct, 1.5, 0.9, 2.4);
    subject->fall_points = choose(options, &random, NAN, 9, 4, 12);
    double stretch = choose(options, &random, NAN, 1, 0.75, 1.1);
    if (options->length_s == 0) {
        options->length_s = ceil(stretch * scenario_usual_length_s(options->scenario));
    }
    for (size_t led = 0; led < 2; led++) {
        subject->tension[led] = random_uniform(&random, -TENSION_DEPTH, TENSION_DEPTH);
    }
}

Subject subject_make(SubjectOptions options, bool has_bench_red) {
    Subject subject = {options, has_bench_red, .random = {options.seed}};
    choose_person(&subject);
    options = subject.options;
    subject.beat_phase = random_uniform(&subject.random, 0.3, 0.8);
    subject.breath_phase = random_uniform(&subject.random, 0, 1);
    for (size_t i = 0; i < SUBJECT_BEATS_KEPT; i++) {
        subject.beats_s[i] = -(subject.beat_phase + (double)i) * 60 / options.heart_rate_bpm;
        subject.widths[i] = fmin(1, 75 / options.heart_rate_bpm);
    }
    return subject;
}

// Scattering makes tissue look less saturated than its blood is. This is the saturation at which
// Beer and Lambert give the R that oximeters' rule of 110 - 25 R expects at 660 and 940 nm.
static double apparent_saturation(double spo2_pct) {
    double ratio = (110 - spo2_pct) / 25;
    return (AT_660_NM.reduced - AT_940_NM.reduced * ratio) /
           (AT_660_NM.reduced - AT_660_NM.oxygenated +
            (AT_940_NM.oxygenated - AT_940_NM.reduced) * ratio);
}

static void absorption(const Subject *subject, double spo2_pct, double extinction[2]) {
    double saturation = apparent_saturation(spo2_pct);
    const Extinction at[] = {subject->has_bench_red ? AT_624_NM : AT_660_NM, AT_940_NM};
    for (size_t led = 0; led < 2; led++) {
        extinction[led] = saturation * at[led].oxygenated + (1 - saturation) * at[led].reduced;
    }
}

// A quick rise, a slow fall and a dicrotic wave for each recent beat: about 1 high.
static double blood_volume(const Subject *subject, double time_s) {
    double volume = 0;
    for (size_t i = 0; i < SUBJECT_BEATS_KEPT; i++) {
        double age_s = (time_s - subject->beats_s[i]) / subject->widths[i];
        double rise = 1 - exp(-age_s * age_s / (0.085 * 0.085));
        volume += rise * (1.75 * exp(-age_s / 0.3) +
                          0.18 * exp(-(age_s - 0.4) * (age_s - 0.4) / (0.07 * 0.07)));
    }
    return volume;
}

static double beat(Subject *subject, double time_s, double bpm) {
    double advance = STEP_S * bpm / 60 * (1 + subject->beat_jitter);
    subject->beat_phase += advance;
    if (subject->beat_phase < 1) {
        return NAN;
    }
    subject->beat_phase -= 1;
    subject->beat_jitter = BEAT_JITTER * random_normal(&subject->random);
    memmove(subject->beats_s + 1, subject->beats_s, (SUBJECT_BEATS_KEPT - 1) * sizeof(double));
    memmove(subject->widths + 1, subject->widths, (SUBJECT_BEATS_KEPT - 1) * sizeof(double));
    subject->widths[0] = fmin(1, 75 / bpm);
    subject->beats_s[0] = time_s - STEP_S * subject->beat_phase / advance;
    return subject->beats_s[0];
}

static double breathe(Subject *subject, double brpm) {
    subject->breath_phase += STEP_S * brpm / 60 * (1 + subject->breath_jitter);
    if (subject->breath_phase >= 1) {
        subject->breath_phase -= 1;
        subject->breath_jitter = BREATH_JITTER * random_normal(&subject->random);
    }
    return sin(2 * PI * subject->breath_phase);
}

// Noise through a broad resonance, with a standard deviation of 1.
static double resonate(double state[2], double centre_hz, Random *random) {
    const double turn = 2 * PI * centre_hz * STEP_S;
    state[1] += sqrt(2 * turn) * random_normal(random) - turn * (state[0] + state[1]);
    state[0] += turn * state[1];
    return state[0];
}

// Sets the light that gets through, and the R and trend that it shows.
static void shine(Subject *subject, const Moment *moment, double breath, Truth *truth) {
    const SubjectOptions *options = &subject->options;
    double resting[2];
    double now[2];
    double mixed[2];
    absorption(subject, options->spo2_pct, resting);
    absorption(subject, truth->spo2_pct, now);
    absorption(subject, truth->spo2_pct - VENOUS_POINTS, mixed);
    double narrowing = TONE_DEPTH * resonate(subject->tone, TONE_HZ, &subject->random) +
                       CONSTRICTION_DEPTH * moment->constriction;
    double height = exp(-CONSTRICTION_ON_HEIGHT * narrowing) * (1 + BREATH_ON_HEIGHT * breath);
    double pulsing_blood =
        options->perfusion_pct / 100 / resting[1] *
        (height * (blood_volume(subject, truth->time_s) - 0.6) + BREATH_ON_BASELINE * breath);
    double moved =
        SHAKE_DEPTH * moment->shaking * resonate(subject->shake, SHAKE_HZ, &subject->random);
    double slow[2];
    for (size_t led = 0; led < 2; led++) {
        slow[led] = narrowing * mixed[led] / mixed[1] - RESTING_BLOOD * (now[led] - resting[led]) +
                    subject->tension[led] * moment->tension +
                    WARMING_LOSS[led] * expm1(-truth->time_s / WARMING_TAU_S);
        truth->transmission[led] = exp(slow[led] + moved - pulsing_blood * now[led]);
    }
    truth->ratio_r = now[0] / now[1];
    truth->trend_pct = 100 * expm1(slow[0] - slow[1]);
}

Truth subject_step(Subject *subject) {
    const SubjectOptions *options = &subject->options;
    double time_s = (double)subject->step++ * STEP_S;
    Moment moment = scenario_moment(options->scenario, fmod(time_s / options->length_s, 1));
    Truth truth = {
        time_s, {moment.aimed[0], moment.aimed[1]}, moment.lamps, NAN, NAN, NAN, NAN, NAN, NAN};
    if (!moment.has_finger) {
        return truth;
    }
    double brpm = options->breathing_brpm + EXERCISE_RISE_BRPM * moment.effort;
    double breath = moment.breathing * breathe(subject, brpm);
    truth.resp_brpm = moment.breathing > 0.5 ? brpm : NAN;
    truth.hr_bpm = options->heart_rate_bpm + EXERCISE_RISE_BPM * moment.effort;
    truth.beat_s = beat(subject, time_s,
                        truth.hr_bpm * (1 + BREATH_ON_RATE * breath * (1 - 0.7 * moment.effort)));
    truth.spo2_pct = fmin(options->spo2_pct - subject->fall_points * moment.sag, 100);
    shine(subject, &moment, breath + (DEEP_BREATH_SIZE - breath) * moment.deep_breath, &truth);
    return truth;
}
