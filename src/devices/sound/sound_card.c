#include "devices/sound/sound_card.h"

#include "base/array.h"
#include "base/os/clock.h"
#include "base/text.h"
#include "devices/sound/sound_system.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

// PortAudio's own low latency glitches every few seconds, and says so only now and then.
static const double LATENCY_S = 0.2;

// The reported output latency leaves out one period. With this margin the fade out is played.
static const double TAIL_MARGIN_S = 0.15;

static const double OPEN_LIMIT_S = 60;
static const double CLOSE_LIMIT_S = 0.6;
static const double ENDING_POLL_S = 0.01;

struct SoundStream {
    SoundRequest request;
    char name[256];
    SoundCard card;
    bool is_system_started, is_running;
    PaStream *stream;
    _Atomic(void *) context;          // atomic, as it is handed to a thread that PortAudio starts
    double queue_s;                   // the most sound that can wait to be played
    double given_s, called_s, tail_s; // the callback's own, once the stream runs
    Error error;
    max_align_t plan[];
};

// Behind a sound server PortAudio now and then leaves an underflow unreported. But once playing has
// begun, a wait that outlasts the queue must have emptied it.
static bool queue_ran_dry(SoundStream *stream, size_t count) {
    double now_s = clock_now_s();
    bool ran_dry = stream->given_s > stream->queue_s && now_s - stream->called_s > stream->queue_s;
    stream->given_s += (double)count / stream->card.rate_hz;
    stream->called_s = now_s;
    return ran_dry;
}

static int relay(const void *input, void *output, unsigned long count,
                 const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags, void *context) {
    (void)time;
    SoundStream *stream = context;
    float *frames = stream->request.is_input ? (float *)input : output;
    bool follows_loss = (!stream->request.is_input && queue_ran_dry(stream, count)) ||
                        (flags & (paInputOverflow | paOutputUnderflow)) != 0;
    if (stream->request.callback(stream->context, frames, count, follows_loss)) {
        return paContinue;
    }
    // On ALSA, PortAudio drops what is still queued when a stream completes, though its manual
    // says otherwise. So the end is pushed out by as much silence as the queue holds.
    stream->tail_s += (double)count / stream->card.rate_hz;
    return stream->tail_s < stream->queue_s ? paContinue : paComplete;
}

static bool fail_to_open(const SoundStream *stream, PaError cause, Error *error) {
    if (cause == paDeviceUnavailable) {
        return fail(error, "the sound card '%s' is busy: close the program that uses it",
                    stream->card.name);
    }
    const char *text = cause == paUnanticipatedHostError
                           ? portaudio.Pa_GetLastHostErrorInfo()->errorText
                           : portaudio.Pa_GetErrorText(cause);
    return fail(error,
                "cannot open the sound card '%s' (%s): choose another from pulselock devices",
                stream->card.name, text);
}

// PortAudio gives 44100 Hz as the usual rate of any device that accepts it, as a sound server does
// by resampling. PipeWire and most cards run at 48000 Hz, and PulseAudio switches to it if asked.
static double own_rate_hz(const SoundCard *card) {
    return card->rate_hz == 44100 ? 48000 : card->rate_hz;
}

// A card that both plays and records may be held to one rate, so the usual ones are all tried.
static PaError open_at_some_rate(SoundStream *stream, const PaStreamParameters *parameters) {
    double asked_hz = stream->request.rate_hz;
    const double rates_hz[] = {asked_hz > 0 ? asked_hz : own_rate_hz(&stream->card),
                               stream->card.rate_hz, 48000, 44100, 22050};
    bool is_input = stream->request.is_input;
    PaError result = paInvalidSampleRate;
    for (size_t i = 0; i < COUNT_OF(rates_hz) && result != paNoError; i++) {
        PaStream *opened = NULL;
        result = portaudio.Pa_OpenStream(&opened, is_input ? parameters : NULL,
                                         is_input ? NULL : parameters, rates_hz[i],
                                         paFramesPerBufferUnspecified, paDitherOff, relay, stream);
        stream->stream = result == paNoError ? opened : NULL;
    }
    return result;
}

static bool start(SoundStream *stream, Error *error) {
    const SoundRequest *request = &stream->request;
    PaDeviceIndex index = sound_system_find(request->name, request->is_input, error);
    if (index == paNoDevice) {
        return false;
    }
    stream->card = sound_system_describe(index);
    size_t offered = request->is_input ? stream->card.input_count : stream->card.output_count;
    if (offered < request->least_channels) {
        return fail(error,
                    "the sound card '%s' has %zu of the %zu %s channels that are needed: "
                    "choose another from pulselock devices",
                    stream->card.name, offered, request->least_channels,
                    request->is_input ? "input" : "output");
    }
    size_t channel_count = size_min(offered, request->most_channels);
    PaStreamParameters parameters = {index, (int)channel_count, paFloat32, LATENCY_S, NULL};
    PaError result = open_at_some_rate(stream, &parameters);
    if (result != paNoError) {
        return fail_to_open(stream, result, error);
    }
    const PaStreamInfo *granted = portaudio.Pa_GetStreamInfo(stream->stream);
    stream->card.rate_hz = granted->sampleRate;
    stream->queue_s = granted->outputLatency + TAIL_MARGIN_S;
    stream->context = request->create(stream->plan, stream->card.rate_hz, channel_count, error);
    if (stream->context == NULL) {
        return false;
    }
    result = portaudio.Pa_StartStream(stream->stream);
    return result == paNoError || fail_to_open(stream, result, error);
}

// Pa_CloseStream alone would cancel the callback's thread wherever it happens to be.
static void stop(void *context) {
    SoundStream *stream = context;
    sound_system_lock();
    if (stream->is_running) {
        double limit_s = clock_now_s() + (stream->request.is_input ? 0 : CLOSE_LIMIT_S);
        while (clock_now_s() < limit_s && portaudio.Pa_IsStreamActive(stream->stream) == 1) {
            clock_sleep_s(ENDING_POLL_S);
        }
        portaudio.Pa_StopStream(stream->stream);
    }
    if (stream->stream != NULL) {
        portaudio.Pa_CloseStream(stream->stream);
    }
    if (stream->is_system_started) {
        portaudio.Pa_Terminate();
    }
    sound_system_unlock();
    if (stream->context != NULL) {
        stream->request.destroy(stream->context);
        stream->context = NULL;
    }
}

static void stop_and_free(void *context) {
    stop(context);
    free(context);
}

static void open_stream(void *context) {
    SoundStream *stream = context;
    sound_system_lock();
    stream->is_system_started = sound_system_start(&stream->error);
    stream->is_running = stream->is_system_started && start(stream, &stream->error);
    sound_system_unlock();
}

SoundStream *sound_stream_open(const SoundRequest *request, Error *error) {
    SoundStream *stream = calloc(1, sizeof *stream + request->plan_size);
    if (stream == NULL) {
        fail_memory(error);
        return NULL;
    }
    stream->request = *request;
    memcpy(stream->plan, request->plan, request->plan_size);
    if (request->name != NULL) {
        text_copy(stream->name, sizeof stream->name, request->name);
        stream->request.name = stream->name;
    }
    if (!sound_system_run(open_stream, stream, stop_and_free, OPEN_LIMIT_S, error)) {
        return NULL;
    }
    if (!stream->is_running) {
        *error = stream->error;
        sound_stream_close(stream);
        return NULL;
    }
    return stream;
}

const SoundCard *sound_stream_card(const SoundStream *stream) {
    return &stream->card;
}

void *sound_stream_context(const SoundStream *stream) {
    return stream->context;
}

// If no thread could be started to stop the stream, it runs on and must keep its memory.
static void free_if_stopped(void *context) {
    if (((SoundStream *)context)->context == NULL) {
        free(context);
    }
}

void sound_stream_close(SoundStream *stream) {
    Error ignored;
    if (stream != NULL &&
        sound_system_run(stop, stream, free_if_stopped, CLOSE_LIMIT_S, &ignored)) {
        free(stream);
    }
}

typedef struct {
    SoundCard *items;
    size_t count, capacity;
    bool is_complete;
    Error error;
} CardList;

static void list_cards(void *context) {
    CardList *list = context;
    sound_system_lock();
    if (sound_system_start(&list->error)) {
        list->is_complete =
            portaudio.Pa_GetDeviceCount() > 0 || sound_system_check_access(&list->error);
        for (PaDeviceIndex i = 0; i < portaudio.Pa_GetDeviceCount() && list->is_complete; i++) {
            list->is_complete =
                array_push(list, sound_system_describe(i)) || fail_memory(&list->error);
        }
        portaudio.Pa_Terminate();
    }
    sound_system_unlock();
}

static void free_list(void *context) {
    free(((CardList *)context)->items);
    free(context);
}

bool sound_card_list(void (*visit)(void *context, const SoundCard *card), void *context,
                     Error *error) {
    CardList *list = calloc(1, sizeof *list);
    if (list == NULL) {
        return fail_memory(error);
    }
    if (!sound_system_run(list_cards, list, free_list, OPEN_LIMIT_S, error)) {
        return false;
    }
    for (size_t i = 0; i < list->count; i++) {
        visit(context, &list->items[i]);
    }
    bool is_complete = list->is_complete;
    *error = list->error;
    free_list(list);
    return is_complete;
}
