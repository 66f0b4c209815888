// Stands in for matio: the calls that formats/matlab makes, on top of mat_elements.h.
#include "base/os/matio_library.h"
#include "formats/matlab/mat_header.h"
#include "web/mat_elements.h"

#include <stdlib.h>
#include <string.h>

struct _mat_t { // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): matio's name
    FileContent content;
    MatElements elements;
};

// matio's calls take no context.
static struct {
    void (*log)(int level, char *message);
    double most_bytes;
    bool is_hdf5;
} current;

static int set_log(const char *program, void (*log)(int level, char *message)) {
    (void)program;
    current.log = log;
    return 0;
}

static int close_file(mat_t *file) {
    mat_elements_free(&file->elements);
    free(file->content.bytes);
    free(file);
    return 0;
}

static mat_t *open_file(const char *path, int mode) {
    (void)mode;
    int descriptor = disk_open_plain(path);
    const char *version = mat_header_read(descriptor).version;
    current.is_hdf5 = version != NULL && strcmp(version, "7.3") == 0;
    mat_t *file = current.is_hdf5 ? NULL : calloc(1, sizeof *file);
    if (file != NULL && disk_load_open(descriptor, INT32_MAX, &file->content) == 0) {
        file->elements = mat_elements_start(file->content, current.most_bytes);
    } else if (file != NULL) {
        close_file(file);
        file = NULL;
    }
    disk_close(descriptor);
    return file;
}

static matvar_t *read_next(mat_t *file) {
    matvar_t *variable = mat_elements_next(&file->elements);
    if (file->elements.is_damaged) {
        current.log(MATIO_LOG_LEVEL_CRITICAL, NULL);
    }
    return variable;
}

// A variable comes with its values, so one that lacks them has none that can be read.
static int read_data(mat_t *file, matvar_t *variable) {
    (void)file;
    return variable->data == NULL;
}

// The file owns its variables.
static void free_variable(matvar_t *variable) {
    (void)variable;
}

bool matio_run(const MatioJob *job, Error *error) {
    static const Matio CALLS = {
        .set_log = set_log,
        .open = open_file,
        .close = close_file,
        .read_next_info = read_next,
        .read_data = read_data,
        .count_fields = mat_elements_count_fields,
        .field_names = mat_elements_field_names,
        .free_variable = free_variable,
    };
    current.most_bytes = (double)job->most_bytes;
    bool is_done = job->run(&CALLS, job->context, error);
    if (current.is_hdf5) {
        fail(error, "this page does not read MATLAB files of version 7.3: save it again with "
                    "save('capture.mat', '-v7'), or use the program");
    }
    return is_done;
}
