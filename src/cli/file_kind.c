#include "cli/file_kind.h"

#include "base/array.h"
#include "base/os/disk.h"
#include "base/text.h"
#include "devices/drive.h"
#include "formats/description_file.h"
#include "formats/format.h"

#include <string.h>
#include <sys/stat.h>

enum { HEAD_SIZE = 1024 };

// How the files that are no captures begin. A table keeps its first columns in every release.
static const struct {
    const char *start;
    const char *also; // text that must follow within the head, or NULL
    FileKind kind;
} SIGNS[] = {
    {"\x89PNG", NULL, KIND_FIGURE},
    {"%PDF", NULL, KIND_FIGURE},
    {"<", "<svg", KIND_FIGURE},
    {"set ", "# A figure from pulselock", KIND_FIGURE},
    {"<!DOCTYPE html>", "pulselock", KIND_RESULTS},
    {"{", "\"file\":", KIND_RESULTS},
    {"file,signal,rate_hz,", NULL, KIND_RESULTS},
    {"time_s,ibi_ms,ratio_r,good", NULL, KIND_RESULTS},
    {"time_s,hr_bpm,resp_brpm,trend_pct,ratio_r,spo2_pct,perfusion_pct", NULL, KIND_RESULTS},
    {"start_s,end_s,intervals,mean_ibi_ms", NULL, KIND_RESULTS},
    {"led,carrier_hz,amplitude,uncertainty", NULL, KIND_RESULTS},
    {"time_s,hr_bpm,resp_brpm,trend_pct,ratio_r,spo2_pct\n", NULL, KIND_TRUTH},
    {"time_s\n", NULL, KIND_TRUTH},
    {"", "[calibration]", KIND_CALIBRATION},
    {"{\"" DESCRIPTION_KEY, NULL, KIND_DESCRIPTION},
};

static FileKind kind_by_sign(int descriptor) {
    char head[HEAD_SIZE] = "";
    disk_read(descriptor, 0, head, sizeof head - 1);
    for (size_t i = 0; i < COUNT_OF(SIGNS); i++) {
        if (strncmp(head, SIGNS[i].start, strlen(SIGNS[i].start)) == 0 &&
            (SIGNS[i].also == NULL || strstr(head, SIGNS[i].also) != NULL)) {
            return SIGNS[i].kind;
        }
    }
    return KIND_UNKNOWN;
}

static FileKind kind_by_description(const SourceInfo *info, FileKind otherwise) {
    return info->derivation == DERIVED_BY_CONVERT   ? KIND_CONVERTED
           : info->derivation == DERIVED_BY_DEMOD   ? KIND_LIGHT
           : info->derivation == DERIVED_BY_ANALYZE ? KIND_WAVE
           : info->is_simulated                     ? KIND_SIMULATED
                                                    : otherwise;
}

static FileKind kind_of_samples(int descriptor, const char *path) {
    Error ignored;
    // A described table is known without being parsed, which a long or one-row table needs.
    Source described = {0};
    if (description_load(path, descriptor, &described, &ignored) &&
        described.info.derivation != DERIVED_NOT) {
        return kind_by_description(&described.info, KIND_CAPTURE);
    }
    bool is_matlab = MATLAB_FORMAT.match(descriptor, path);
    bool is_audio = !is_matlab && AUDIO_FORMAT.match(descriptor, path);
    const FileOptions options = {0};
    Source *source =
        is_audio ? AUDIO_FORMAT.open(descriptor, path, &options, &is_audio, &ignored) : NULL;
    source = is_audio ? source : file_open(path, &options, &ignored);
    FileKind kind = is_audio ? KIND_RECORDING : is_matlab || source ? KIND_CAPTURE : KIND_UNKNOWN;
    kind = source != NULL ? kind_by_description(&source->info, kind) : kind;
    source_close(source);
    return kind;
}

FileKind file_kind(const char *path) {
    struct stat status;
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size == 0) {
        return KIND_NOTHING;
    }
    int descriptor = disk_open_plain(path);
    FileKind kind = text_ends_with(path, ".labels.txt") ? KIND_MARKERS
                    : drive_is_saved_in(path)           ? KIND_DRIVE
                                                        : kind_by_sign(descriptor);
    if (kind == KIND_UNKNOWN && descriptor >= 0) {
        kind = kind_of_samples(descriptor, path);
    }
    disk_close(descriptor);
    return kind;
}

const char *file_kind_name(FileKind kind) {
    static const struct {
        FileKind kind;
        const char *name;
    } NAMES[] = {
        {KIND_FIGURE, "a figure or a document"},
        {KIND_RESULTS, "the results of an analysis"},
        {KIND_TRUTH, "the true values of a simulation"},
        {KIND_LIGHT, "the light that demod recovered"},
        {KIND_WAVE, "a filtered pulse wave"},
        {KIND_CONVERTED, "a converted capture"},
        {KIND_SIMULATED, "a simulated capture"},
        {KIND_DRIVE, "the LED drive"},
        {KIND_CALIBRATION, "a calibration"},
        {KIND_DESCRIPTION, "the description of a table"},
        {KIND_MARKERS, "markers"},
        {KIND_RECORDING, "a recording that is not simulated"},
        {KIND_CAPTURE, "a capture or a log"},
    };
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        if (NAMES[i].kind == kind) {
            return NAMES[i].name;
        }
    }
    return "something that this command did not write";
}
