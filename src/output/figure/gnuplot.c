#include "output/figure/gnuplot.h"

#include "base/array.h"
#include "base/text.h"
#include "output/figure/script.h"

#include <errno.h>
#include <spawn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAM_COUNT = 3, PNG_HEADER_SIZE = 33, PNG_DENSITY_SIZE = 21 };

// gnuplot's three streams are files in memory: no pipe can fill up, and nothing is left on disk.
typedef struct {
    int streams[STREAM_COUNT];
    int status;
} Run;

// Without GNUTERM, which can name a terminal that this gnuplot lacks.
static char **quiet_environment(void) {
    size_t count = 0;
    while (environ[count] != NULL) {
        count++;
    }
    char **kept = calloc(count + 1, sizeof *kept);
    for (size_t i = 0, used = 0; kept != NULL && i < count; i++) {
        if (strncmp(environ[i], "GNUTERM=", strlen("GNUTERM=")) != 0) {
            kept[used++] = environ[i];
        }
    }
    return kept;
}

static int spawn_and_wait(Run *run) {
    // -d leaves out ~/.gnuplot and the system's settings.
    char *arguments[] = {(char[]){"gnuplot"}, (char[]){"-d"}, NULL};
    char **environment = quiet_environment();
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    int cause = environment == NULL ? ENOMEM : posix_spawn_file_actions_init(&actions);
    if (cause == 0) {
        for (int i = 0; cause == 0 && i < STREAM_COUNT; i++) {
            cause = posix_spawn_file_actions_adddup2(&actions, run->streams[i], i);
        }
        if (cause == 0) {
            cause = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environment);
        }
        posix_spawn_file_actions_destroy(&actions);
    }
    while (cause == 0 && waitpid(child, &run->status, 0) < 0 && errno == EINTR) {
    }
    free(environment);
    return cause;
}

// Returns 0 once gnuplot has run, else the error number. Close the run either way.
static int run_script(const FileContent *script, Run *run) {
    *run = (Run){{-1, -1, -1}, 0};
    for (size_t i = 0; i < STREAM_COUNT; i++) {
        run->streams[i] = memfd_create("gnuplot", MFD_CLOEXEC);
        if (run->streams[i] < 0) {
            return errno;
        }
    }
    errno = EFBIG; // the cause of a short write
    if (pwrite(run->streams[STDIN_FILENO], script->bytes, script->size, 0) !=
        (ssize_t)script->size) {
        return errno;
    }
    return spawn_and_wait(run);
}

static void close_run(const Run *run) {
    for (size_t i = 0; i < STREAM_COUNT && run->streams[i] >= 0; i++) {
        close(run->streams[i]);
    }
}

bool gnuplot_is_installed(void) {
    Run run;
    int cause = run_script(&(FileContent){(char[]){""}, 0}, &run);
    close_run(&run);
    return cause != ENOENT;
}

// gnuplot's last line of complaint is the one that says what went wrong.
static bool fail_run(const Run *run, Error *error) {
    char said[300];
    off_t size = lseek(run->streams[STDERR_FILENO], 0, SEEK_END);
    off_t tail = (off_t)sizeof said - 1;
    ssize_t length =
        pread(run->streams[STDERR_FILENO], said, (size_t)tail, size > tail ? size - tail : 0);
    while (length > 0 && (unsigned char)said[length - 1] <= ' ') {
        length--;
    }
    said[length > 0 ? length : 0] = '\0';
    const char *line = strrchr(said, '\n') != NULL ? strrchr(said, '\n') + 1 : said;
    line += strspn(line, " \t");
    return fail(error,
                "gnuplot failed (%s): it takes version 5.2 or later with cairo (on Debian and "
                "Ubuntu: sudo apt install gnuplot-nox); a figure named .gp needs none",
                WIFSIGNALED(run->status) ? strsignal(WTERMSIG(run->status))
                : *line != '\0'          ? line
                                         : "no whole picture came from it");
}

static bool is_whole(const FileContent *picture, FigureFormat format) {
    const char *last = format == FORMAT_PNG ? "IEND" : format == FORMAT_PDF ? "%%EOF" : "</svg>";
    size_t tail = PNG_HEADER_SIZE;
    return picture->size > tail &&
           memmem(picture->bytes + picture->size - tail, tail, last, strlen(last)) != NULL;
}

static void put_big_endian(unsigned char *to, uint32_t value) {
    for (int i = 0; i < 4; i++) {
        to[i] = (unsigned char)(value >> (24 - 8 * i));
    }
}

// gnuplot states no resolution, so a word processor would paste the picture at three times its
// size. This puts a pHYs chunk after the header, in room that the content already has.
static void state_resolution(FileContent *png, double pixels_per_inch) {
    unsigned char chunk[PNG_DENSITY_SIZE] = {0, 0, 0, 9, 'p', 'H', 'Y', 's', [16] = 1};
    if (memmem(png->bytes, size_min(png->size, 256), "pHYs", 4) != NULL) {
        return;
    }
    uint32_t per_metre = (uint32_t)lround(pixels_per_inch / 0.0254);
    put_big_endian(chunk + 8, per_metre);
    put_big_endian(chunk + 12, per_metre);
    uint32_t crc = UINT32_MAX;
    for (size_t i = 4; i < 17; i++) {
        crc ^= chunk[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
        }
    }
    put_big_endian(chunk + 17, ~crc);
    char *place = png->bytes + PNG_HEADER_SIZE;
    memmove(place + sizeof chunk, place, png->size - PNG_HEADER_SIZE);
    memcpy(place, chunk, sizeof chunk);
    png->size += sizeof chunk;
}

static bool take_picture(const Run *run, FigureFormat format, FileContent *picture, Error *error) {
    off_t size = lseek(run->streams[STDOUT_FILENO], 0, SEEK_END);
    if (run->status != 0 || size <= 0) {
        return fail_run(run, error);
    }
    *picture = (FileContent){malloc((size_t)size + PNG_DENSITY_SIZE), (size_t)size};
    if (picture->bytes == NULL) {
        return fail_memory(error);
    }
    return (pread(run->streams[STDOUT_FILENO], picture->bytes, picture->size, 0) == size &&
            is_whole(picture, format)) ||
           fail_run(run, error);
}

static bool draw(const FileContent *script, FigureFormat format, FileContent *picture,
                 Error *error) {
    Run run;
    int cause = run_script(script, &run);
    bool is_drawn = cause == 0 && take_picture(&run, format, picture, error);
    close_run(&run);
    if (cause == ENOENT) {
        return fail(error, "pictures need gnuplot, which is not installed: " GNUPLOT_REMEDY
                           ", or name the figure .gp for a script to run elsewhere");
    }
    if (cause != 0) {
        return fail(error,
                    "cannot start gnuplot (%s): mend that, or name the figure .gp for a "
                    "script to run elsewhere",
                    strerror(cause));
    }
    return is_drawn;
}

static bool make_script(const Figure *figure, PageSize size, FigureFormat format, const char *name,
                        FileContent *script, Error *error) {
    char stem[FIGURE_TEXT_SIZE];
    text_copy(stem, sizeof stem, strcmp(name, "-") == 0 ? "figure" : text_base_name(name));
    if (figure_format_of(stem) == FORMAT_SCRIPT) {
        stem[strlen(stem) - strlen(".gp")] = '\0';
    }
    Layout layout;
    bool is_made = layout_figure(figure, size, &layout, error);
    if (is_made) {
        FILE *stream = open_memstream(&script->bytes, &script->size);
        if (stream != NULL) {
            script_write(stream, figure, &layout, format, size.pixels_per_inch, stem);
        }
        is_made = (stream != NULL && (ferror(stream) | fclose(stream)) == 0) || fail_memory(error);
    }
    layout_free(&layout);
    return is_made;
}

bool gnuplot_render(const Figure *figure, PageSize size, FigureFormat format, const char *name,
                    FileContent *content, Error *error) {
    FileContent script = {0};
    *content = (FileContent){0};
    bool is_made = make_script(figure, size, format, name, &script, error);
    if (is_made && format == FORMAT_SCRIPT) {
        *content = script;
        return true;
    }
    is_made = is_made && draw(&script, format, content, error);
    free(script.bytes);
    if (!is_made) {
        free(content->bytes);
        *content = (FileContent){0};
    } else if (format == FORMAT_PNG) {
        state_resolution(content, size.pixels_per_inch);
    }
    return is_made;
}
