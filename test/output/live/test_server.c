#include "support/unit.h"

#include "base/array.h"
#include "base/os/clock.h"
#include "output/live/server.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CLASS_SIZE = 50, PATIENCE_S = 20 };

static Server *start(void) {
    Error error;
    Server *server = server_start("0", &error);
    assert_non_null(server);
    return server;
}

static int port_of(const Server *server) {
    return (int)strtol(strrchr(server_listener(server)->url, ':') + 1, NULL, 10);
}

static FILE *ask(const Server *server, const char *request) {
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons(port_of(server)),
                                  .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int descriptor = socket(AF_INET, SOCK_STREAM, 0);
    struct timeval patience = {.tv_sec = PATIENCE_S};
    setsockopt(descriptor, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    assert_int_equal(connect(descriptor, (struct sockaddr *)&address, sizeof address), 0);
    send(descriptor, request, strlen(request), MSG_NOSIGNAL);
    return fdopen(descriptor, "r");
}

// Reads past the headers. 0 if the server has hung up.
static int status_of(FILE *client) {
    char line[256] = "";
    int status = fgets(line, sizeof line, client) ? (int)strtol(line + 9, NULL, 10) : 0;
    while (fgets(line, sizeof line, client) != NULL && line[0] != '\r') {
    }
    return status;
}

static int status_for(const Server *server, const char *request) {
    FILE *client = ask(server, request);
    int status = status_of(client);
    fclose(client);
    return status;
}

// HTTP/1.0 has the stream come without chunks.
static FILE *listen_to_samples(const Server *server) {
    FILE *client = ask(server, "GET /samples.csv HTTP/1.0\r\n\r\n");
    assert_int_equal(status_of(client), 200);
    return client;
}

static void expect_line(FILE *client, const char *wanted) {
    char line[1100];
    assert_non_null(fgets(line, sizeof line, client));
    assert_string_equal(line, wanted);
}

TEST(only_the_fixed_routes_are_served_and_only_for_reading) {
    Server *server = start();
    assert_false(server_listener(server)->is_public);
    assert_non_null(strstr(server_listener(server)->url, "http://127.0.0.1:"));
    assert_int_equal(status_for(server, "GET / HTTP/1.0\r\n\r\n"), 200);
    assert_int_equal(status_for(server, "GET /events HTTP/1.0\r\n\r\n"), 200);
    assert_int_equal(status_for(server, "HEAD /samples.csv HTTP/1.0\r\n\r\n"), 200);
    assert_int_equal(status_for(server, "GET /../Makefile HTTP/1.0\r\n\r\n"), 404);
    assert_int_equal(status_for(server, "POST / HTTP/1.0\r\nContent-Length: 99999\r\n\r\n"), 405);
    server_stop(server);
}

TEST(a_foreign_host_is_refused) {
    const struct {
        const char *host;
        int status;
    } cases[] = {{"localhost:8080", 200},
                 {"127.0.0.1", 200},
                 {"[::1]:80", 200},
                 {"example.test", 403},
                 {"localhost.example.test", 403},
                 {"127.0.0.1:80@example.test", 403}};
    Server *server = start();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char request[128];
        snprintf(request, sizeof request, "GET /events HTTP/1.1\r\nHost: %s\r\n\r\n",
                 cases[i].host);
        assert_int_equal(status_for(server, request), cases[i].status);
    }
    server_stop(server);
    assert_true(listener_answers_to(&(Listener){.is_public = true}, "bench.example.test:8080"));
}

TEST(bad_and_busy_addresses_are_refused) {
    const char *const addresses[] = {"http", "65536", "127.0.0.1", "127.0.0.1:", "::1", "-1"};
    Error error;
    for (size_t i = 0; i < COUNT_OF(addresses); i++) {
        assert_null(server_start(addresses[i], &error));
        assert_true(error.is_usage);
    }
    Server *server = start();
    char busy[16];
    snprintf(busy, sizeof busy, "%d", port_of(server));
    assert_null(server_start(busy, &error));
    assert_non_null(strstr(error.message, "another port"));
    server_stop(server);
}

TEST(requests_and_clients_are_limited) {
    Server *server = start();
    static char large[40000];
    snprintf(large, sizeof large, "GET / HTTP/1.0\r\nPadding: %039000d\r\n\r\n", 0);
    int status = status_for(server, large);
    assert_true(status == 431 || status == 0);
    FILE *clients[SERVER_MOST_STREAMS];
    for (size_t i = 0; i < COUNT_OF(clients); i++) {
        clients[i] = listen_to_samples(server);
    }
    assert_int_equal(status_for(server, "GET /events HTTP/1.0\r\n\r\n"), 503);
    assert_int_equal(status_for(server, "GET / HTTP/1.0\r\n\r\n"), 200);
    for (size_t i = 0; i < COUNT_OF(clients); i++) {
        fclose(clients[i]);
    }
    double deadline_s = clock_now_s() + PATIENCE_S;
    while (server_has_clients(server, STREAM_SAMPLES) && clock_now_s() < deadline_s) {
        server_publish(server, STREAM_SAMPLES, "0,0,0\n");
        clock_sleep_s(0.01);
    }
    assert_int_equal(status_for(server, "GET /events HTTP/1.0\r\n\r\n"), 200);
    server_stop(server);
}

TEST(fifty_clients_get_every_line_while_a_stalled_one_is_dropped) {
    enum { ROUNDS = 60, ROWS = 32, ROW_SIZE = 1000 };
    Server *server = start();
    FILE *stalled = listen_to_samples(server);
    FILE *clients[CLASS_SIZE];
    for (size_t i = 0; i < CLASS_SIZE; i++) {
        clients[i] = listen_to_samples(server);
    }
    server_set_opening(server, STREAM_SAMPLES, "title\n");
    char rows[ROWS][ROW_SIZE + 1];
    for (int round = 0; round < ROUNDS; round++) {
        for (int row = 0; row < ROWS; row++) {
            snprintf(rows[row], sizeof rows[row], "%0*d\n", ROW_SIZE - 1, round * ROWS + row);
            server_publish(server, STREAM_SAMPLES, rows[row]);
        }
        for (size_t i = 0; i < CLASS_SIZE; i++) {
            for (int row = round == 0 ? -1 : 0; row < ROWS; row++) {
                expect_line(clients[i], row < 0 ? "title\n" : rows[row]);
            }
        }
    }
    size_t received = 0;
    while (getc(stalled) != EOF) {
        received++;
    }
    assert_false(ferror(stalled));
    assert_true(received < ROUNDS * ROWS * ROW_SIZE / 2);
    fclose(stalled);
    server_publish(server, STREAM_SAMPLES, "last\n");
    server_stop(server);
    for (size_t i = 0; i < CLASS_SIZE; i++) {
        expect_line(clients[i], "last\n");
        assert_int_equal(getc(clients[i]), EOF);
        fclose(clients[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_fixed_routes_are_served_and_only_for_reading),
        cmocka_unit_test(a_foreign_host_is_refused),
        cmocka_unit_test(bad_and_busy_addresses_are_refused),
        cmocka_unit_test(requests_and_clients_are_limited),
        cmocka_unit_test(fifty_clients_get_every_line_while_a_stalled_one_is_dropped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
