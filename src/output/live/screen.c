#include "output/live/screen.h"

#include "base/text.h"

#include <curses.h>
#include <langinfo.h>
#include <locale.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

struct Screen {
    SCREEN *terminal;
    Pen pen;
    pthread_t thread;
    pthread_mutex_t lock; // guards the three after it
    Panel next;
    bool has_next, is_ending;
    pthread_cond_t has_news;
    Panel drawn;
    unsigned bells;
};

static void draw(Screen *screen) {
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && is_term_resized(size.ws_row, size.ws_col)) {
        resize_term(size.ws_row, size.ws_col);
        clearok(curscr, true);
    }
    erase();
    view_draw(screen->pen, LINES, COLS, &screen->drawn);
    refresh();
    if (screen->bells != screen->drawn.reading.alarms.bells && panel_rings(&screen->drawn)) {
        beep();
    }
    screen->bells = screen->drawn.reading.alarms.bells;
}

static void *keep_drawing(void *context) {
    Screen *screen = context;
    pthread_mutex_lock(&screen->lock);
    while (!screen->is_ending) {
        if (!screen->has_next) {
            pthread_cond_wait(&screen->has_news, &screen->lock);
            continue;
        }
        screen->drawn = screen->next;
        screen->has_next = false;
        pthread_mutex_unlock(&screen->lock);
        draw(screen);
        pthread_mutex_lock(&screen->lock);
    }
    pthread_mutex_unlock(&screen->lock);
    return NULL;
}

static void free_screen(Screen *screen) {
    if (screen->terminal != NULL) {
        endwin();
        delscreen(screen->terminal);
    }
    pthread_cond_destroy(&screen->has_news);
    pthread_mutex_destroy(&screen->lock);
    free(screen);
}

// Only the encoding is wanted: a language's own letter cases would change how names are matched.
void screen_adopt_encoding(void) {
    setlocale(LC_CTYPE, "");
    setlocale(LC_CTYPE, strcmp(nl_langinfo(CODESET), "UTF-8") == 0 ? "C.UTF-8" : "C");
}

Screen *screen_start(bool wants_colour, char way_out[SCREEN_WAY_OUT_SIZE]) {
    Screen *screen = calloc(1, sizeof *screen);
    if (screen == NULL) {
        return NULL;
    }
    pthread_mutex_init(&screen->lock, NULL);
    pthread_cond_init(&screen->has_news, NULL);
    screen->terminal = newterm(NULL, stdout, stdin);
    if (screen->terminal == NULL || tigetstr("cup") == NULL) {
        free_screen(screen);
        return NULL;
    }
    // Standard input may carry samples, which ncurses would take for typing to wait for.
    typeahead(-1);
    leaveok(stdscr, true);
    curs_set(0);
    screen->pen = pen_create(wants_colour);
    static const char *const UNDOING[] = {"sgr0", "cnorm", "rmcup"};
    way_out[0] = '\0';
    for (size_t i = 0; i < COUNT_OF(UNDOING); i++) {
        const char *code = tigetstr(UNDOING[i]);
        text_append(way_out, SCREEN_WAY_OUT_SIZE, "%s", code != NULL ? code : "");
    }
    if (pthread_create(&screen->thread, NULL, keep_drawing, screen) != 0) {
        free_screen(screen);
        return NULL;
    }
    return screen;
}

void screen_show(Screen *screen, const Panel *panel) {
    pthread_mutex_lock(&screen->lock);
    screen->next = *panel;
    screen->has_next = true;
    pthread_cond_signal(&screen->has_news);
    pthread_mutex_unlock(&screen->lock);
}

void screen_stop(Screen *screen) {
    if (screen != NULL) {
        pthread_mutex_lock(&screen->lock);
        screen->is_ending = true;
        pthread_cond_signal(&screen->has_news);
        pthread_mutex_unlock(&screen->lock);
        pthread_join(screen->thread, NULL);
        free_screen(screen);
    }
}
