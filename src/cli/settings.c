#include "cli/settings.h"

#include "base/constants.h"
#include "base/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SETTINGS_VERSION = 1 };

#define PLACE "pulselock/settings.ini"

const Option SETTINGS_OPTIONS[] = {
    {"config", "FILE", "the bench's settings (default: ~/.config/" PLACE ")", option_text,
     .offset = offsetof(Settings, config)},
    {"no-config", NULL, "read no settings file", option_flag,
     .offset = offsetof(Settings, no_config)},
    {0},
};

// These belong to one run, and `output` and `duration` mean something else to each command.
static const char NOT_SETTINGS[] = " output force duration json unpaced config no-config ";

// These describe the file's own input, and would make another kind of input be misread.
static const char OF_THE_INPUT[] = " rate protocol channels range reference signal red ir ppg ";

// A recording knows these better.
static const char OF_THE_DRIVE[] = " carriers slots ";

static bool is_among(const char *key, const char *keys) {
    char word[INI_LINE_SIZE + 2];
    snprintf(word, sizeof word, " %s ", key);
    return strstr(keys, word) != NULL;
}

static bool is_same_kind(const char *input, const char *other) {
    size_t length = strcspn(input, ":");
    return length == strcspn(other, ":") && strncmp(input, other, length) == 0;
}

static bool has_option(const Command *command, const char *name) {
    return options_find(command->groups, name, &(size_t){0}) != NULL;
}

static bool applies(const Command *command, const IniFile *file, const char *input,
                    const char *key) {
    const IniEntry *own = ini_file_find(file, "input");
    bool is_replay = input != NULL && is_same_kind(input, "file");
    if (strcmp(key, "rate") == 0 && !has_option(command, "input")) {
        return false;
    }
    if (is_among(key, OF_THE_INPUT) && input != NULL) {
        return !is_replay && (own == NULL || is_same_kind(input, own->value));
    }
    return !(is_replay && is_among(key, OF_THE_DRIVE));
}

static bool apply_entry(const Command *command, const IniFile *file, const IniEntry *entry,
                        const char *input, void *arguments, Error *error) {
    if (is_among(entry->key, NOT_SETTINGS)) {
        return fail(error, "%s is no setting of a bench: give --%s on the command line", entry->key,
                    entry->key);
    }
    size_t offset = 0;
    const Option *option = options_find(command->groups, entry->key, &offset);
    if (option == NULL) {
        return strcmp(entry->key, "version") == 0 || has_option(&RUN_COMMAND, entry->key) ||
               has_option(&TONE_COMMAND, entry->key) || has_option(&CHECK_COMMAND, entry->key) ||
               fail(error, "there is no setting '%s': the keys are the options of pulselock run",
                    entry->key);
    }
    return !applies(command, file, input, entry->key) ||
           option->parse(option, entry->value, (char *)arguments + offset, error);
}

bool settings_apply(const Command *command, FILE *stream, const char *input, void *arguments,
                    Settings *settings, Error *error) {
    const IniFile *file = &settings->file;
    if (!ini_file_read(stream, settings->path, SETTINGS_VERSION, &settings->file, error)) {
        return false;
    }
    for (size_t i = 0; i < file->count; i++) {
        Error cause;
        if (!apply_entry(command, file, &file->items[i], input, arguments, &cause)) {
            return fail(error, "%s, line %d: %s", settings->path, file->items[i].line,
                        cause.message);
        }
    }
    return true;
}

// The XDG specification has relative folders ignored.
static bool look_in(const char *folder, size_t length, const char *below, char path[PATH_SIZE]) {
    return folder[0] == '/' &&
           snprintf(path, PATH_SIZE, "%.*s/%s" PLACE, (int)length, folder, below) < PATH_SIZE &&
           access(path, F_OK) == 0;
}

static const char *environment_or(const char *name, const char *fallback) {
    const char *value = getenv(name);
    return value != NULL && value[0] != '\0' ? value : fallback;
}

static bool find_file(char path[PATH_SIZE]) {
    const char *own = environment_or("XDG_CONFIG_HOME", "");
    bool is_named = own[0] == '/';
    own = is_named ? own : environment_or("HOME", "");
    bool is_found = look_in(own, strlen(own), is_named ? "" : ".config/", path);
    for (const char *folder = environment_or("XDG_CONFIG_DIRS", "/etc/xdg");
         !is_found && *folder != '\0';) {
        size_t length = strcspn(folder, ":");
        is_found = look_in(folder, length, "", path);
        folder += length + (folder[length] == ':');
    }
    return is_found;
}

// The command line is read twice: first for --config and --help, and again to have the last word.
bool settings_parse(const Command *command, int argc, char **argv, void *arguments,
                    Settings *settings, Operands *operands, Error *error) {
    if (!command_parse(command, argc, argv, arguments, operands, error)) {
        return false;
    }
    if (settings->no_config || operands->count > 0 ||
        (settings->config == NULL && !find_file(settings->path))) {
        settings->path[0] = '\0';
        return true;
    }
    if (settings->config != NULL) {
        text_copy(settings->path, sizeof settings->path, settings->config);
    }
    FILE *stream = fopen(settings->path, "re");
    if (stream == NULL) {
        return fail(error, "cannot read the settings in %s (%s): name another file with --config",
                    settings->path, strerror(errno));
    }
    size_t offset = 0;
    bool has_input = options_find(command->groups, "input", &offset) != NULL;
    const char *input = has_input ? *(const char **)(void *)((char *)arguments + offset) : NULL;
    bool is_applied = settings_apply(command, stream, input, arguments, settings, error);
    fclose(stream);
    return is_applied && command_parse(command, argc, argv, arguments, operands, error);
}
