#include "devices/sound/sound_system.h"

#include "base/os/worker.h"
#include "base/text.h"
#include "devices/device.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

// Probing devices can be slow, but it keeps the processor busy. A frozen server does not.
static const double IDLE_LIMIT_S = 2.5;

// At file scope because PortAudio, and standard error, are one for the whole process.
static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_once_t hush_once = PTHREAD_ONCE_INIT;
static _Thread_local bool is_heard;

static ssize_t write_if_heard(void *context, const char *bytes, size_t size) {
    (void)context;
    return is_heard ? write(STDERR_FILENO, bytes, size) : (ssize_t)size;
}

// ALSA, JACK and PortAudio print to stderr, and PortAudio offers no way to stop that. All of
// them run on other threads than the one that asks for sound, so only that one is let through.
static void hush_other_threads(void) {
#ifdef __GLIBC__
    FILE *filter = fopencookie(NULL, "w", (cookie_io_functions_t){.write = write_if_heard});
    if (filter != NULL && setvbuf(filter, NULL, _IONBF, 0) == 0) {
        stderr = filter;
    }
#endif
}

bool sound_system_run(void (*work)(void *context), void *context, void (*discard)(void *context),
                      double limit_s, Error *error) {
    if (!portaudio_load(error)) {
        discard(context);
        return false;
    }
    is_heard = true;
    pthread_once(&hush_once, hush_other_threads);
    Worker *worker = worker_start(work, context);
    if (worker == NULL) {
        discard(context);
        return fail(error, "cannot start a thread for the sound card: close other programs");
    }
    return worker_finish(worker, limit_s, IDLE_LIMIT_S, discard) ||
           fail(error, "the sound system does not answer: restart the sound server, or plug the "
                       "sound card in again");
}

void sound_system_lock(void) {
    pthread_mutex_lock(&library_lock);
}

void sound_system_unlock(void) {
    pthread_mutex_unlock(&library_lock);
}

bool sound_system_start(Error *error) {
    PaError result = portaudio.Pa_Initialize();
    return result == paNoError ||
           fail(error, "the sound system does not start (%s): restart the sound server",
                portaudio.Pa_GetErrorText(result));
}

SoundCard sound_system_describe(PaDeviceIndex index) {
    const PaDeviceInfo *device = portaudio.Pa_GetDeviceInfo(index);
    SoundCard card = {.input_count = (size_t)device->maxInputChannels,
                      .output_count = (size_t)device->maxOutputChannels,
                      .rate_hz = device->defaultSampleRate,
                      .is_default_input = index == portaudio.Pa_GetDefaultInputDevice(),
                      .is_default_output = index == portaudio.Pa_GetDefaultOutputDevice()};
    text_copy_printable(card.name, sizeof card.name, device->name);
    text_copy_printable(card.system, sizeof card.system,
                        portaudio.Pa_GetHostApiInfo(device->hostApi)->name);
    return card;
}

bool sound_system_check_access(Error *error) {
    const char *first_card = "/dev/snd/controlC0";
    return access(first_card, R_OK | W_OK) == 0 || errno != EACCES ||
           device_fail_forbidden(first_card, error);
}

// PortAudio leaves out a device that it could not open, whatever the reason.
static bool fail_to_find(const char *name, const char *kind, const char *offered, Error *error) {
    if (!sound_system_check_access(error)) {
        return false;
    }
    if (offered[0] == '\0') {
        return fail(error,
                    "there is no free sound %s: plug in a sound card, or close the program "
                    "that keeps it busy",
                    kind);
    }
    if (name == NULL) {
        return fail(error, "there is no default sound %s: name one of %s", kind, offered);
    }
    return fail(error,
                "there is no sound %s with '%s' in its name, or it is busy: close the program "
                "that uses it, or name one of %s",
                kind, name, offered);
}

PaDeviceIndex sound_system_find(const char *name, bool is_input, Error *error) {
    PaDeviceIndex found = paNoDevice;
    size_t match_count = 0;
    char matches[ERROR_MESSAGE_SIZE / 2] = "";
    char offered[ERROR_MESSAGE_SIZE / 2] = "";
    for (PaDeviceIndex i = 0; i < portaudio.Pa_GetDeviceCount(); i++) {
        SoundCard card = sound_system_describe(i);
        if ((is_input ? card.input_count : card.output_count) == 0) {
            continue;
        }
        bool is_default = is_input ? card.is_default_input : card.is_default_output;
        if (name != NULL ? strcasecmp(card.name, name) == 0 : is_default) {
            return i;
        }
        text_append(offered, sizeof offered, "%s'%s'", offered[0] ? ", " : "", card.name);
        if (name != NULL && strcasestr(card.name, name) != NULL) {
            text_append(matches, sizeof matches, "%s'%s'", match_count++ ? ", " : "", card.name);
            found = i;
        }
    }
    const char *kind = is_input ? "input" : "output";
    if (match_count == 0) {
        fail_to_find(name, kind, offered, error);
    } else if (match_count > 1) {
        fail(error, "'%s' is in the name of %zu sound %ss: name one of %s", name, match_count, kind,
             matches);
    }
    return match_count == 1 ? found : paNoDevice;
}
