#include "instrument/check/measure.h"

#include "dsp/carrier_search.h"
#include "dsp/stats.h"
#include "frontend/clipping.h"

#include <math.h>

enum { GLIMPSES = 16, HARMONICS_MEASURED = 8, MOST_CELL_SAMPLES = 1 << 20 };

// A sine spends 8 % of its time within the top 1.5 % of its range, and two tones far less.
static const double TOP_BAND = 0.015;
static const double MOST_TIME_AT_TOP = 0.15;
// Noise is read this far to each side of a carrier, clear of the pulse's side bands.
static const double NOISE_BESIDE_HZ = 60;
// Where there are no carriers, noise is read here, or at a quarter of a lower rate.
static const double NOISE_READ_HZ = 400;
// Both LEDs are dark together for about a fifth of the time, and this is the middle of that.
static const double DARK_QUANTILE = 0.1;
enum { ROOM_LIGHT_SAMPLES = 8192 };

typedef struct {
    Checkup *checkup;
    int64_t frame;
    ClipWatch watches[SOURCE_MOST_CHANNELS];
    double sums[SOURCE_MOST_CHANNELS], counts[SOURCE_MOST_CHANNELS];
} Levels;

static bool take_cell(void *context, const float *frames, size_t count, Error *error) {
    Levels *levels = context;
    Checkup *checkup = levels->checkup;
    const SourceInfo *info = &checkup->info;
    Span span = {(double)levels->frame / info->rate_hz,
                 ((double)levels->frame + (double)count) / info->rate_hz};
    levels->frame += (int64_t)count;
    Extremes extremes[SOURCE_MOST_CHANNELS];
    frames_extremes(frames, info->channel_count, count, extremes);
    for (size_t i = 0; i < info->channel_count; i++) {
        ChannelCheck *channel = &checkup->channels[i];
        if (extremes[i].low > extremes[i].high) {
            continue;
        }
        channel->low = fmin(channel->low, extremes[i].low);
        channel->high = fmax(channel->high, extremes[i].high);
        for (size_t frame = 0; frame < count; frame++) {
            float sample = frames[frame * info->channel_count + i];
            levels->sums[i] += isnan(sample) ? 0 : sample;
            levels->counts[i] += !isnan(sample);
        }
        if (clip_watch_cell(&levels->watches[i], &info->channels[i], extremes[i], frames + i,
                            info->channel_count, count, checkup->signal != SIGNAL_BASEBAND) &&
            !spans_add(&channel->clipped, span, CLIP_JOIN_S)) {
            return fail_memory(error);
        }
    }
    return true;
}

bool measure_levels(Checkup *checkup, const Part *part, Progress progress, Error *error) {
    const SourceInfo *info = &checkup->info;
    Levels levels = {checkup, .frame = part->first};
    for (size_t i = 0; i < info->channel_count; i++) {
        checkup->channels[i].low = checkup->channels[i].high = NAN;
    }
    double cell = fmin(ceil(CLIP_CELL_S * info->rate_hz),
                       (double)MOST_CELL_SAMPLES / (double)info->channel_count);
    if (!part_read(part, (size_t)cell, take_cell, &levels, progress, error)) {
        return false;
    }
    for (size_t i = 0; i < info->channel_count; i++) {
        ChannelCheck *channel = &checkup->channels[i];
        const Channel *input = &info->channels[i];
        channel->offset = levels.counts[i] > 0 ? levels.sums[i] / levels.counts[i] : NAN;
        channel->headroom = channel_headroom(input, channel->low, channel->high);
        channel->headroom_pct = channel_headroom_pct(input, channel->low, channel->high);
    }
    return true;
}

bool measure_spectrum(Part *part, size_t channel, Spectrum *spectrum, Error *error) {
    size_t count = part_glimpse_count(part, GLIMPSES);
    for (size_t i = 0; i < count; i++) {
        if (!part_glimpse(part, i, count, error)) {
            return false;
        }
        spectrum_add(spectrum, part->frames + channel, part->source->info.channel_count);
    }
    return true;
}

static CarrierCheck measure_carrier(const Checkup *checkup, const Spectrum *spectrum, Led led) {
    const Carriers *nominal = &checkup->carriers;
    CarrierCheck carrier = {NAN, NAN, NAN, NAN, NAN};
    if (led >= nominal->count || 2 * nominal->hz[led] >= checkup->info.rate_hz) {
        return carrier;
    }
    SpectralLine line =
        carrier_near(spectrum, nominal->hz[led], nominal->count > 1 ? nominal->hz[!led] : 0);
    carrier.noise_density = (spectrum_noise_density(spectrum, nominal->hz[led] - NOISE_BESIDE_HZ) +
                             spectrum_noise_density(spectrum, nominal->hz[led] + NOISE_BESIDE_HZ)) /
                            2;
    if (line.amplitude == 0) {
        return carrier;
    }
    carrier.frequency_hz = line.frequency_hz;
    carrier.amplitude = line.amplitude;
    carrier.snr_db = 20 * log10(line.amplitude /
                                (carrier.noise_density * sqrt(2 * checkup->noise_bandwidth_hz)));
    double squares = NAN;
    for (int n = 2; n <= HARMONICS_MEASURED && 2 * n * line.frequency_hz < checkup->info.rate_hz;
         n++) {
        squares =
            fmax(squares, 0) + pow(spectrum_line_amplitude(spectrum, n * line.frequency_hz), 2);
    }
    carrier.distortion_pct = 100 * sqrt(squares) / line.amplitude;
    return carrier;
}

void measure_carriers(const Checkup *checkup, const Spectrum *spectrum, ChannelCheck *channel) {
    const CarrierCheck *red = &channel->carriers[LED_RED];
    const CarrierCheck *ir = &channel->carriers[LED_IR];
    for (Led led = 0; led < LED_COUNT; led++) {
        channel->carriers[led] = measure_carrier(checkup, spectrum, led);
    }
    channel->noise_density = fmax(red->noise_density, ir->noise_density);
    if (isnan(channel->noise_density)) {
        channel->noise_density =
            spectrum_noise_density(spectrum, fmin(NOISE_READ_HZ, checkup->info.rate_hz / 4));
    }
    channel->mixing_share =
        carriers_mixing_share(spectrum, (SpectralLine){red->frequency_hz, red->amplitude, 0},
                              (SpectralLine){ir->frequency_hz, ir->amplitude, 0});
}

double measure_room_light(const float *samples, size_t stride, size_t count) {
    float values[ROOM_LIGHT_SAMPLES];
    size_t kept = 0;
    for (size_t i = count - size_min(count, ROOM_LIGHT_SAMPLES); i < count; i++) {
        kept = stats_append(values, kept, samples[i * stride]);
    }
    // An inverting amplifier makes light negative. A signal of both signs has lost its level.
    double low = stats_quantile(values, kept, DARK_QUANTILE);
    double high = stats_quantile(values, kept, 1 - DARK_QUANTILE);
    double nearer = fabs(low) < fabs(high) ? low : high;
    return low * high < 0 && fabs(nearer) > DARK_QUANTILE * (high - low) ? NAN : nearer;
}

bool measure_flat_top(const float *samples, size_t stride, size_t count) {
    float low = INFINITY;
    float high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        low = fminf(low, samples[i * stride]);
        high = fmaxf(high, samples[i * stride]);
    }
    double band = TOP_BAND * ((double)high - low);
    double at_top = 0;
    double at_bottom = 0;
    for (size_t i = 0; i < count; i++) {
        at_top += samples[i * stride] > high - band;
        at_bottom += samples[i * stride] < low + band;
    }
    // A square wave, and a sine of few samples a cycle, dwell at the bottom as much.
    return at_top > MOST_TIME_AT_TOP * (double)count && at_top > 2 * at_bottom;
}
