#include "instrument/figure_data.h"

#include "frontend/columns.h"
#include "frontend/teaching_lockin.h"
#include "frontend/time_range.h"

#include <stdlib.h>

static const double CONTEXT_S = 10;

enum { BLOCK_SAMPLES = 32768 };

// Three seconds of a usual capture resolve a third of a hertz. A shorter capture gets shorter
// windows, to have eight of them, but none under a second or FULL_WINDOW samples unless it is that
// short itself.
enum { LONGEST_WINDOW = 65536, FULL_WINDOW = 2048, LEAST_WINDOWS = 8 };

// More would smooth the noise no further than a line's width. They are spread over the part.
enum { MOST_WINDOWS = 128, WINDOW_OVERLAP = 3, MOST_WINDOW_SAMPLES = 1 << 21 };

static void show_channel(FigureData *data, size_t channel) {
    for (size_t i = 0; i < data->channel_count; i++) {
        if (data->channels[i].channel == channel) {
            return;
        }
    }
    if (data->channel_count == MOST_SHOWN_CHANNELS) {
        data->channels_left_out++;
    } else if (channel != NO_CHANNEL) {
        data->channels[data->channel_count++].channel = channel;
    }
}

static bool choose_channels(FigureData *data, Gathering gathering, const SignalOptions *options,
                            Error *error) {
    Columns columns;
    if (!columns_resolve(data->info, options, &columns, error)) {
        return false;
    }
    if (gathering == GATHER_PAIRS) {
        return true;
    }
    if (gathering == GATHER_LEDS_WAVEFORM || gathering == GATHER_TEACHING) {
        const FrontEnd *front =
            gathering == GATHER_TEACHING ? &data->teaching : &data->analysis->front;
        for (size_t i = 0; i < front->lane_count; i++) {
            show_channel(data, front->lanes[i].channel);
        }
    } else if (columns.is_chosen && gathering != GATHER_PHOTODIODES) {
        show_channel(data, columns.led[LED_RED]);
        show_channel(data, columns.led[LED_IR]);
        show_channel(data, columns.pulse);
    } else if (gathering != GATHER_NOTHING) {
        for (size_t channel = 0; channel < data->info->channel_count; channel++) {
            show_channel(data, channel);
        }
    }
    return true;
}

static bool add_to_envelope(void *envelope, const float *frames, size_t count, Error *error) {
    (void)error;
    envelope_add(envelope, frames, count);
    return true;
}

static bool gather_waveform(FigureData *data, const Part *part, Progress progress, Error *error) {
    size_t channel_count = data->info->channel_count;
    PointList lists[SOURCE_MOST_CHANNELS] = {0};
    Envelope *envelope =
        envelope_create(channel_count, (size_t)part->count,
                        (double)part->first / data->info->rate_hz, 1 / data->info->rate_hz, lists);
    bool is_read = envelope != NULL ? part_read(part, BLOCK_SAMPLES / channel_count,
                                                add_to_envelope, envelope, progress, error)
                                    : fail_memory(error);
    envelope_destroy(envelope);
    for (size_t i = 0; i < data->channel_count; i++) {
        data->channels[i].waveform = lists[data->channels[i].channel];
        lists[data->channels[i].channel] = (PointList){0};
    }
    for (size_t channel = 0; channel < channel_count; channel++) {
        free(lists[channel].items);
    }
    return is_read;
}

// Averages windows of the part's glimpse length, for each channel that has no spectrum yet.
static bool average_windows(FigureData *data, Part *part, Error *error) {
    size_t length = part->glimpse_length;
    size_t count =
        size_min(1 + WINDOW_OVERLAP * ((size_t)part->count - length) / length, MOST_WINDOWS);
    bool is_wanted[MOST_SHOWN_CHANNELS] = {0};
    bool is_any_wanted = false;
    for (size_t i = 0; i < data->channel_count; i++) {
        ShownChannel *shown = &data->channels[i];
        is_wanted[i] = shown->spectrum == NULL;
        is_any_wanted |= is_wanted[i];
        if (is_wanted[i] && !(shown->spectrum = spectrum_create(length, data->info->rate_hz))) {
            return fail_memory(error);
        }
    }
    for (size_t window = 0; is_any_wanted && window < count; window++) {
        if (!part_glimpse(part, window, count, error)) {
            return false;
        }
        for (size_t i = 0; i < data->channel_count; i++) {
            ShownChannel *shown = &data->channels[i];
            shown->window_count +=
                is_wanted[i] && spectrum_add(shown->spectrum, part->frames + shown->channel,
                                             data->info->channel_count);
        }
    }
    for (size_t i = 0; i < data->channel_count; i++) {
        if (data->channels[i].window_count == 0) {
            spectrum_destroy(data->channels[i].spectrum);
            data->channels[i].spectrum = NULL;
        }
    }
    return true;
}

static bool gather_spectra(FigureData *data, Part *part, Error *error) {
    size_t length = LONGEST_WINDOW;
    double least = fmax(FULL_WINDOW, data->info->rate_hz);
    while (length * data->info->channel_count > MOST_WINDOW_SAMPLES ||
           ((double)length >= 2 * least && length * LEAST_WINDOWS > (size_t)part->count)) {
        length /= 2;
    }
    length = size_min(length, (size_t)part->count);
    part->frames = malloc(length * data->info->channel_count * sizeof *part->frames);
    bool is_read = part->frames != NULL || fail_memory(error);
    // Shorter windows fit between gaps where longer ones do not.
    for (; is_read && length >= LEAST_GLIMPSE; length /= 2) {
        part->glimpse_length = length;
        is_read = average_windows(data, part, error);
    }
    free(part->frames);
    return is_read;
}

static bool keep_light(void *context, const FrontEnd *front, const LightBlock *block,
                       Error *error) {
    FigureData *data = context;
    for (size_t i = 0; i < data->channel_count; i++) {
        Light *light = &data->channels[i].light;
        if (light->led_count == 0) {
            *light =
                (Light){block->start_s, .source_rate_hz = data->info->rate_hz, .is_detected = true};
        }
        for (size_t lane = 0; lane < front->lane_count; lane++) {
            if (front->lanes[lane].channel != data->channels[i].channel) {
                continue;
            }
            light->led_count = front->led_count;
            if (!float_array_append(&light->led[front->lanes[lane].led], block->amplitude[lane],
                                    block->count)) {
                return fail_memory(error);
            }
        }
    }
    return true;
}

static bool gather_photodiodes(FigureData *data, Source *source, const AnalysisOptions *options,
                               Error *error) {
    SignalOptions every = figure_data_widen(options).signal;
    every.all_channels = true;
    every.signal = data->analysis->front.signal;
    Pipeline *pipeline =
        pipeline_run(source, &every, (LightSink){keep_light, data}, options->file.progress, error);
    pipeline_destroy(pipeline);
    return pipeline != NULL;
}

typedef struct {
    Envelope *envelope;
    int64_t frames_to_skip;
} Lesson;

static bool keep_taught(void *context, const FrontEnd *front, const LightBlock *block,
                        Error *error) {
    (void)error;
    Lesson *lesson = context;
    for (size_t i = 0; i < block->count; i++) {
        float frame[LED_COUNT] = {block->amplitude[LED_RED][i],
                                  front->led_count > 1 ? block->amplitude[LED_IR][i] : NAN};
        if (lesson->frames_to_skip-- <= 0) {
            envelope_add(lesson->envelope, frame, 1);
        }
    }
    return true;
}

// The recurrence starts with the capture, so that a part of it does not begin with a rise from 0.
static bool gather_teaching(FigureData *data, const Part *part, const AnalysisOptions *options,
                            Error *error) {
    SignalOptions signal = options->signal;
    signal.from_s = 0;
    double step_s = 1 / data->info->rate_hz;
    Lesson lesson = {envelope_create(LED_COUNT, (size_t)part->count, (double)part->first * step_s,
                                     step_s, data->taught),
                     part->first};
    bool is_read =
        lesson.envelope != NULL
            ? teaching_lockin_run(part->source, &signal, (LightSink){keep_taught, &lesson},
                                  &data->teaching, options->file.progress, error)
            : fail_memory(error);
    envelope_destroy(lesson.envelope);
    return is_read;
}

bool figure_data_gather(FigureData *data, Gathering gathering, Source *source, const char *path,
                        const AnalysisOptions *options, const Analysis *analysis, Error *error) {
    *data = (FigureData){path, &source->info, .analysis = analysis};
    Part part;
    if (!part_locate(&part, source, &options->signal, error) ||
        !analysis_load_markers(path, options, &data->markers, error)) {
        return false;
    }
    if (part.count < 2) {
        return fail(error,
                    "there are fewer than two samples to draw: give a longer capture or part");
    }
    if ((gathering == GATHER_TEACHING && !gather_teaching(data, &part, options, error)) ||
        !choose_channels(data, gathering, &options->signal, error)) {
        return false;
    }
    double length_s = (double)source->info.frame_count / source->info.rate_hz;
    double to_s = options->signal.to_s;
    data->time = (Span){options->signal.from_s, to_s > 0 ? fmin(to_s, length_s) : length_s};
    switch (gathering) {
    case GATHER_WAVEFORM:
    case GATHER_LEDS_WAVEFORM:
    case GATHER_TEACHING:
        return gather_waveform(data, &part, options->file.progress, error);
    case GATHER_SPECTRUM:
        return gather_spectra(data, &part, error);
    case GATHER_PHOTODIODES:
        return gather_photodiodes(data, source, options, error);
    case GATHER_PAIRS:
        return transfer_read(&part, &data->pairs, error);
    default:
        return true;
    }
}

AnalysisOptions figure_data_widen(const AnalysisOptions *options) {
    AnalysisOptions wider = *options;
    wider.signal.from_s = fmax(options->signal.from_s - CONTEXT_S, 0);
    wider.signal.to_s += options->signal.to_s > 0 ? CONTEXT_S : 0;
    return wider;
}

void figure_data_free(FigureData *data) {
    for (size_t i = 0; i < data->channel_count; i++) {
        free(data->channels[i].waveform.items);
        spectrum_destroy(data->channels[i].spectrum);
        light_free(&data->channels[i].light);
    }
    free(data->markers.items);
    free(data->pairs.items);
    free(data->taught[LED_RED].items);
    free(data->taught[LED_IR].items);
}
