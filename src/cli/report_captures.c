#include "cli/report_captures.h"

#include "base/os/disk.h"
#include "base/text.h"
#include "instrument/check/stage_recognition.h"
#include "output/report/chapter.h"

#include <stdlib.h>
#include <string.h>

static const Option STAGE = {"stage", .choices = BUILD_STAGE_NAMES};

// Cuts "=led" off a path that names no file as it stands. BUILD_STAGE_COUNT if there is none.
static BuildStage take_stage(char *path) {
    char *sign = strrchr(path, '=');
    BuildStage stage = BUILD_STAGE_COUNT;
    if (sign != NULL && disk_path_kind(path) == PATH_NONE &&
        option_choice(&STAGE, sign + 1, &stage, &(Error){0})) {
        *sign = '\0';
    }
    return stage;
}

static bool load(LabCapture *capture, const char *operand, const AnalysisOptions *options,
                 double shunt_ohms, bool is_alone, Error *error) {
    size_t size = strlen(operand) + 1;
    if ((capture->path = malloc(size)) == NULL) {
        return fail_memory(error);
    }
    BuildStage stage = take_stage(memcpy(capture->path, operand, size));
    if ((capture->source = analysis_open(capture->path, &options->file, error)) == NULL ||
        (capture->analysis = analysis_of_source(capture->source, capture->path, options, error)) ==
            NULL) {
        return false;
    }
    if (stage == BUILD_STAGE_COUNT) {
        stage = stage_recognise(capture->source, capture->analysis, options);
        // Light with no pulse, on its own, is more likely a finger whose owner needs to know why.
        stage = is_alone && stage == BUILD_DETECTOR ? BUILD_FINGER : stage;
    }
    CheckOptions check = {stage, stage == BUILD_LED ? shunt_ohms : 0};
    return stage == BUILD_FINGER ||
           (capture->checkup =
                checkup_run(capture->source, NULL, capture->path, options, check, error)) != NULL;
}

static size_t rank_of(const LabCapture *capture) {
    return chapter_rank(&(Report){.analysis = capture->analysis, .checkup = capture->checkup});
}

// Those of the same rank stay in the order given.
static void sort_last_in(LabCaptures *captures) {
    for (LabCapture *own = &captures->items[captures->count - 1];
         own > captures->items && rank_of(own - 1) > rank_of(own); own--) {
        LabCapture earlier = own[-1];
        own[-1] = *own;
        *own = earlier;
    }
}

static bool analyse_again(LabCapture *capture, const AnalysisOptions *options, Error *error) {
    analysis_destroy(capture->analysis);
    capture->analysis = analysis_of_source(capture->source, capture->path, options, error);
    return capture->analysis != NULL;
}

bool lab_captures_load(LabCaptures *captures, Operands operands, const FigureArguments *arguments,
                       Error *error) {
    AnalysisOptions options = arguments->analysis;
    bool is_alone = operands.count == 1;
    if (operands.count > MOST_LAB_CAPTURES) {
        return fail_usage(error,
                          "a report takes up to %d captures: for a class, use analyze --csv and "
                          "plot trend",
                          MOST_LAB_CAPTURES);
    }
    if (!is_alone && (options.signal.from_s > 0 || options.signal.to_s > 0)) {
        return fail_usage(error, "--from and --to are for a report of one capture: leave them out");
    }
    // Which capture is the last is known only once all are read.
    bool last_differs = !is_alone && (options.reference != NULL || options.hold.end_s > 0);
    if (last_differs) {
        options.reference = NULL;
        options.hold = (Span){0};
    }
    for (size_t i = 0; i < operands.count; i++) {
        LabCapture *capture = &captures->items[captures->count++];
        if (!load(capture, operands.items[i], &options, arguments->figure.shunt_ohms, is_alone,
                  error)) {
            return !is_alone && capture->source != NULL && fail_in_capture(capture->path, error);
        }
        sort_last_in(captures);
    }
    return !last_differs ||
           analyse_again(&captures->items[captures->count - 1], &arguments->analysis, error);
}

void lab_captures_free(LabCaptures *captures) {
    for (size_t i = 0; i < captures->count; i++) {
        checkup_destroy(captures->items[i].checkup);
        analysis_destroy(captures->items[i].analysis);
        source_close(captures->items[i].source);
        free(captures->items[i].path);
    }
}
