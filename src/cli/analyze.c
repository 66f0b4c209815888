#include "base/os/jobs.h"
#include "base/os/safe_file.h"
#include "cli/outputs.h"
#include "cli/shared_options.h"
#include "cli/terminal.h"
#include "formats/description.h"
#include "formats/description_file.h"
#include "output/summary.h"
#include "output/tables.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static const rlim_t ROOM_FOR_THREADS_BYTES = (rlim_t)1 << 31;

typedef enum { TABLE_BEATS, TABLE_SERIES, TABLE_WAVE, TABLE_VARIABILITY, TABLE_COUNT } TableKind;

typedef struct {
    AnalysisOptions analysis;
    bool json, csv;
    const char *tables[TABLE_COUNT];
    char described_wave[PATH_SIZE];
    double window_s;
} Arguments;

typedef struct {
    char *text; // what to print
    size_t length;
    bool has_failed;
    Error error;
} Outcome;

typedef struct {
    const Arguments *arguments;
    Operands files;
    Outcome *outcomes;
    FILE *stream; // for the summaries
    ExitStatus status;
} Batch;

static const Option OPTIONS[] = {
    {"json", NULL, "print one JSON object per file, each on one line", option_flag,
     .offset = offsetof(Arguments, json)},
    {"csv", NULL, "print one CSV row per file, for a whole class", option_flag,
     .offset = offsetof(Arguments, csv)},
    {"beats", "FILE", "write a CSV row for every beat", option_text,
     .offset = offsetof(Arguments, tables[TABLE_BEATS])},
    {"series", "FILE", "write a CSV row for every second", option_text,
     .offset = offsetof(Arguments, tables[TABLE_SERIES])},
    {"wave", "FILE", "write the filtered pulse wave as CSV, at 100 Hz", option_text,
     .offset = offsetof(Arguments, tables[TABLE_WAVE])},
    {"hrv", "FILE", "write the variability of each window as CSV", option_text,
     .offset = offsetof(Arguments, tables[TABLE_VARIABILITY])},
    {"window", "S", "the length of those windows (default: 60)", option_number,
     offsetof(Arguments, window_s), .least = 10, .most = 86400},
    {0},
};

static const OptionGroup GROUPS[] = {
    {"Output", OPTIONS, 0},
    ANALYSIS_GROUPS(offsetof(Arguments, analysis)),
    {0},
};

static bool write_table(const Arguments *arguments, TableKind kind, const Analysis *analysis,
                        SafeFile *file, Error *error) {
    if (!safe_file_open(file, arguments->tables[kind], error)) {
        return false;
    }
    if (kind == TABLE_BEATS) {
        tables_write_beats(file->stream, analysis);
    } else if (kind == TABLE_SERIES) {
        tables_write_series(file->stream, analysis);
    } else if (kind == TABLE_VARIABILITY) {
        tables_write_variability(file->stream, analysis, arguments->window_s);
    }
    return kind != TABLE_WAVE || tables_write_wave(file->stream, analysis, error);
}

// All are written before any is put in place, so that a wrong path does not leave a mixed set.
static bool write_tables(const Arguments *arguments, const Analysis *analysis, Error *error) {
    SafeFile files[TABLE_COUNT] = {0};
    bool is_ok = true;
    for (TableKind kind = 0; is_ok && kind < TABLE_COUNT; kind++) {
        is_ok = arguments->tables[kind] == NULL ||
                write_table(arguments, kind, analysis, &files[kind], error);
    }
    for (TableKind kind = 0; kind < TABLE_COUNT; kind++) {
        is_ok = is_ok && (files[kind].stream == NULL || safe_file_commit(&files[kind], error));
        safe_file_abandon(&files[kind]);
    }
    SourceInfo wave =
        description_of_light(&analysis->info, analysis->front.signal, DERIVED_BY_ANALYZE);
    return is_ok && description_save(arguments->described_wave, &wave, error);
}

static bool write_summary(const Batch *batch, const Analysis *analysis, FILE *text, Error *error) {
    if (batch->arguments->csv) {
        tables_write_summary_row(text, analysis);
    } else if (!batch->arguments->json) {
        summary_write_text(text, analysis, terminal_has_colour(batch->stream));
    }
    return !batch->arguments->json || json_write_line(text, summary_json(analysis), error);
}

static void analyze_one(void *context, size_t index) {
    Batch *batch = context;
    Outcome *outcome = &batch->outcomes[index];
    Analysis *analysis =
        analysis_of_file(batch->files.items[index], &batch->arguments->analysis, &outcome->error);
    FILE *text = analysis != NULL ? open_memstream(&outcome->text, &outcome->length) : NULL;
    outcome->has_failed = analysis == NULL || !(text != NULL || fail_memory(&outcome->error)) ||
                          !write_tables(batch->arguments, analysis, &outcome->error) ||
                          !write_summary(batch, analysis, text, &outcome->error);
    if (text != NULL) {
        fclose(text);
    }
    analysis_destroy(analysis);
}

// Among several files, a failure keeps its place in the output.
static void print_failure(Batch *batch, const char *path, const Error *failure) {
    if (batch->files.count == 1) {
        batch->status = terminal_fail(failure);
        return;
    }
    batch->status = STATUS_FAILED;
    bool is_named = strstr(failure->message, path) != NULL;
    terminal_note("%s%s%s", is_named ? "" : path, is_named ? "" : ": ", failure->message);
    Error unused;
    if (batch->arguments->csv) {
        tables_write_failure_row(batch->stream, path, failure);
    } else if (batch->arguments->json) {
        json_write_line(
            batch->stream,
            json_pack("{so so}", "file", json_text(path), "error", json_text(failure->message)),
            &unused);
    }
}

static void print_one(void *context, size_t index) {
    Batch *batch = context;
    Outcome *outcome = &batch->outcomes[index];
    terminal_clear_progress();
    if (index == 0 && batch->arguments->csv && (batch->files.count > 1 || !outcome->has_failed)) {
        tables_write_summary_header(batch->stream);
    }
    if (outcome->has_failed) {
        print_failure(batch, batch->files.items[index], &outcome->error);
    } else {
        fputs(index > 0 && !batch->arguments->csv && !batch->arguments->json ? "\n" : "",
              batch->stream);
        fwrite(outcome->text, 1, outcome->length, batch->stream);
    }
    fflush(batch->stream);
    free(outcome->text);
}

static bool check_arguments(Arguments *arguments, Operands files, Error *error) {
    if (arguments->json && arguments->csv) {
        return fail_usage(error, "--json and --csv both set the summary's format: give only one");
    }
    for (TableKind kind = 0; kind < TABLE_COUNT; kind++) {
        const char *path = arguments->tables[kind];
        if (path != NULL && files.count > 1) {
            return fail_usage(error, "%s can hold only one capture: analyze one file at a time",
                              path);
        }
        if (!outputs_check(path, KIND_RESULTS | (kind == TABLE_WAVE ? KIND_WAVE : 0),
                           files.items[0], &arguments->analysis, error)) {
            return false;
        }
    }
    const char *wave = arguments->tables[TABLE_WAVE];
    return outputs_differ(arguments->tables, TABLE_COUNT, error) &&
           (wave == NULL || outputs_place_description(wave, arguments->described_wave, error));
}

// Under a cap on memory, files that each fit would not fit side by side, nor would the threads.
static void analyze_all(Batch *batch) {
    struct rlimit memory;
    if (getrlimit(RLIMIT_AS, &memory) != 0 || memory.rlim_cur > ROOM_FOR_THREADS_BYTES) {
        jobs_run(&(Jobs){batch->files.count, analyze_one, print_one, batch});
        return;
    }
#ifdef M_MMAP_THRESHOLD
    // Else glibc serves the next file's large arrays from a heap that growing them fragments.
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    // And it would reserve 64 MB more for the thread that reads a file's header.
    mallopt(M_ARENA_MAX, 1);
#endif
    for (size_t i = 0; i < batch->files.count; i++) {
        analyze_one(batch, i);
        print_one(batch, i);
    }
}

static ExitStatus run(int argc, char **argv) {
    Arguments arguments = {analysis_default_options(), .window_s = 60};
    Batch batch = {&arguments, .stream = stdout};
    Error error;
    if (!command_parse(&ANALYZE_COMMAND, argc, argv, &arguments, &batch.files, &error) ||
        !check_arguments(&arguments, batch.files, &error)) {
        return terminal_fail(&error);
    }
    for (TableKind kind = 0; kind < TABLE_COUNT; kind++) {
        if (arguments.tables[kind] != NULL && strcmp(arguments.tables[kind], "-") == 0) {
            batch.stream = stderr;
        }
    }
    if (batch.files.count == 1) {
        arguments.analysis.file.progress = terminal_progress();
    }
    batch.outcomes = calloc(batch.files.count, sizeof *batch.outcomes);
    if (batch.outcomes == NULL) {
        fail_memory(&error);
        return terminal_fail(&error);
    }
    analyze_all(&batch);
    free(batch.outcomes);
    return batch.status;
}

const Command ANALYZE_COMMAND = {
    .name = "analyze",
    .synopsis = "FILE...",
    .summary = "Heart rate, variability, breathing and oxygenation from captures",
    .details = "FILE is an audio file, a text table, a MATLAB file or a saved serial stream, or - "
               "for standard input. Several files are analysed on all cores and reported in the "
               "order given.",
    .example = "pulselock analyze hold.wav --series seconds.csv\n"
               "pulselock analyze arduino.txt --rate 100\n"
               "pulselock analyze *.wav --csv > class.csv",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .groups = GROUPS,
    .run = run,
};
