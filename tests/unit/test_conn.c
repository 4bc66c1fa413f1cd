/*
 * Line connections under seeded bad luck: short reads and writes, EAGAIN, pauses and hang-ups.
 * This file's read(), send() and clock_gettime() stand in for the C library's.
 */
#include "unit.h"

#include <errno.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "net/conn.h"

enum { SEEDS = 400, LINES = 24, PORTIONS = 5, MOST_STEPS = 20000 };

/* The first letter of a line says how it is answered. */
enum { SHORT = 's', LONG = 'l', LATER = 'w', IN_PORTIONS = 'p', WATCH = 'o', QUIT = 'q' };
enum { HELD_UP = 'h' }; /* like SHORT, but the daemon loses the processor meanwhile */

enum peer_kind { READS_ALL, HANGS_UP, NEVER_READS };

static struct trial {
	unsigned first_seed, seed;
	int bad_luck; /* in 8 calls */
	nanos now;
	struct event_base *base;
	struct net *net;
	int daemon_end, peer_end;
	struct buf script, received, replies;
	size_t sent;
	bool at_end_of_replies;
	/* The session. */
	struct conn *conn;
	int lines_run, portions_left, closes;
	bool waiting, watching, quit;
} trial;

#define check(condition)                                                                           \
	do {                                                                                       \
		if (!(condition))                                                                  \
			fail_msg("seed %u: not true: %s", trial.first_seed, #condition);           \
	} while (0)

int clock_gettime(UNUSED clockid_t id, struct timespec *t)
{
	trial.now += MICROSECOND;
	*t = (struct timespec){ (time_t)(trial.now / SECOND), (long)(trial.now % SECOND) };
	return 0;
}

/* How many bytes this call may move; 0 stands for EAGAIN. */
static size_t allowance(int fd, size_t size)
{
	errno = EAGAIN;
	if (fd != trial.daemon_end || roll(&trial.seed, 8) >= trial.bad_luck)
		return size;
	return roll(&trial.seed, 2) ? (size_t)roll(&trial.seed, (int)size) : 0;
}

ssize_t read(int fd, void *bytes, size_t size)
{
	size = allowance(fd, size);
	return size ? syscall(SYS_read, fd, bytes, size) : -1;
}

ssize_t send(int fd, const void *bytes, size_t size, int flags)
{
	if (flags & MSG_OOB) /* a peer does not see it */
		return 1;
	size = allowance(fd, size);
	return size ? sendto(fd, bytes, size, flags, NULL, 0) : -1;
}

static void reply(int lines)
{
	size_t before = trial.replies.length;

	while (lines--)
		buf_printf(&trial.replies, "<%200d>\n", trial.lines_run);
	buf_puts(conn_output(trial.conn), trial.replies.data + before);
}

static void *on_open(struct conn *conn, void *arg)
{
	trial.conn = conn;
	return arg;
}

static void on_line(UNUSED void *session, char *line, UNUSED size_t length)
{
	check(!trial.waiting && !trial.portions_left && !trial.quit && !trial.closes);
	check(strtol(line + 1, NULL, 10) == trial.lines_run++);
	trial.now += *line == HELD_UP ? 50 * MILLISECOND : 0;
	reply(*line == LONG ? 200 : 1);
	trial.waiting = *line == LATER;
	trial.portions_left = *line == IN_PORTIONS ? PORTIONS : 0;
	trial.watching |= *line == WATCH;
	trial.quit = *line == QUIT;
	if (trial.portions_left || *line == WATCH)
		conn_expect_reader(trial.conn);
	if (trial.waiting || trial.portions_left)
		conn_pause(trial.conn);
	if (*line == WATCH)
		conn_outlive_input(trial.conn);
	if (trial.quit)
		conn_finish(trial.conn);
}

static void on_drained(UNUSED void *session)
{
	if (!trial.portions_left)
		return;
	reply(5);
	if (!--trial.portions_left)
		conn_resume(trial.conn);
}

static void on_close(UNUSED void *session)
{
	trial.closes++;
}

static const struct line_protocol protocol = { .max_line = 100,
					       .may_never_read = true,
					       .open = on_open,
					       .line = on_line,
					       .drained = on_drained,
					       .close = on_close };

static void start(unsigned seed, enum peer_kind kind)
{
	static const char letters[] = { SHORT, SHORT, SHORT, LONG, LATER, IN_PORTIONS };
	static const char last_letters[] = { SHORT, LONG, LATER, IN_PORTIONS, QUIT };
	struct address from = { .local.sun_family = seed % 2 ? AF_UNIX : AF_INET };
	int pair[2];

	trial = (struct trial){ .first_seed = seed, .seed = seed, .now = HOUR };
	trial.bad_luck = roll(&trial.seed, 7);
	for (int i = 0; i < LINES; i++) {
		int letter = i == LINES - 1 ? last_letters[roll(&trial.seed, LENGTH(last_letters))]
					    : letters[roll(&trial.seed, LENGTH(letters))];

		if (kind != NEVER_READS && !roll(&trial.seed, 80))
			letter = WATCH;
		buf_printf(&trial.script, "%c%d\n", letter, i);
	}
	check(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, pair) == 0);
	trial.daemon_end = pair[0];
	trial.peer_end = pair[1];
	trial.base = event_base_new();
	trial.net = net_new(trial.base);
	conn_start(trial.net, pair[0], &from, &protocol, &trial);
	setsockopt(pair[0], SOL_SOCKET, SO_SNDBUF, &(int){ 4096 << seed % 5 }, sizeof(int));
}

static void peer_sends(size_t end)
{
	size_t size = MIN((size_t)roll(&trial.seed, 40), end - trial.sent);

	check(!size ||
	      write(trial.peer_end, trial.script.data + trial.sent, size) == (ssize_t)size);
	trial.sent += size;
}

static void peer_reads(void)
{
	char bytes[30000];
	ssize_t got = recv(trial.peer_end, bytes, 1 + (size_t)roll(&trial.seed, sizeof bytes), 0);

	buf_add(&trial.received, bytes, (size_t)MAX(got, 0));
	trial.at_end_of_replies |= !got;
}

/* One pass of the loop, and perhaps something that the rest of the daemon does between passes. */
static void daemon_runs(nanos time)
{
	trial.now += time;
	event_base_loop(trial.base, EVLOOP_ONCE | EVLOOP_NONBLOCK);
	if (trial.closes || roll(&trial.seed, 4))
		return;
	if (trial.waiting) {
		trial.waiting = false;
		reply(1);
		conn_resume(trial.conn);
	} else if (trial.watching && !trial.quit && !roll(&trial.seed, 8) &&
		   trial.lines_run < LINES) {
		reply(1);
		conn_flush(trial.conn);
	}
}

static void finish(void)
{
	for (int step = 0; !trial.closes && step < 200; step++)
		daemon_runs(SECOND);
	check(trial.closes == 1 && trial.net->clients.total == 0 && trial.net->unsent == 0);
	net_free(trial.net);
	event_base_free(trial.base);
	buf_free(&trial.script);
	buf_free(&trial.received);
	buf_free(&trial.replies);
}

static bool is_answered(void)
{
	return trial.lines_run == LINES && !trial.waiting && !trial.portions_left &&
	       trial.received.length == trial.replies.length;
}

/* The peer sends nothing more, so no stray event can make up for a lost wake-up. */
static void a_reader_gets_every_reply_whole_and_in_order(UNUSED void **state)
{
	for (unsigned seed = 0; seed < SEEDS; seed++) {
		start(seed, READS_ALL);
		for (int step = 0; !is_answered() && step < MOST_STEPS; step++) {
			peer_sends(trial.script.length);
			if (trial.sent == trial.script.length && seed % 3 == 0)
				shutdown(trial.peer_end, SHUT_WR);
			if (roll(&trial.seed, 3))
				peer_reads();
			daemon_runs(MILLISECOND);
		}
		check(is_answered());
		check(strcmp(trial.received.data, trial.replies.data) == 0);
		shutdown(trial.peer_end, SHUT_WR);
		for (int step = 0; step < 100 && !trial.at_end_of_replies; step++) {
			daemon_runs(MILLISECOND);
			peer_reads();
		}
		check(trial.at_end_of_replies == (trial.quit || !trial.watching));
		close(trial.peer_end);
		finish();
	}
}

static void a_hang_up_at_any_point_loses_no_line_and_frees_the_slot(UNUSED void **state)
{
	for (unsigned seed = 0; seed < SEEDS; seed++) {
		start(seed, HANGS_UP);
		int lines = roll(&trial.seed, LINES + 1), steps_after = roll(&trial.seed, 30);
		size_t end = 0;

		for (int i = 0; i < lines; i++)
			end += strcspn(trial.script.data + end, "\n") + 1;
		end -= lines && seed % 3 == 0; /* the last line needs no ending */
		while (trial.sent < end || steps_after--) {
			peer_sends(end);
			if (!roll(&trial.seed, 3))
				peer_reads();
			daemon_runs(MILLISECOND);
		}
		check(strncmp(buf_string(&trial.received), buf_string(&trial.replies),
			      trial.received.length) == 0);
		close(trial.peer_end);
		for (int step = 0; trial.lines_run < lines && step < MOST_STEPS; step++)
			daemon_runs(MILLISECOND);
		finish();
		check(trial.lines_run == lines);
	}
}

static void a_peer_that_never_reads_loses_only_whole_replies(UNUSED void **state)
{
	for (unsigned seed = 0; seed < SEEDS; seed++) {
		start(seed, NEVER_READS);
		for (int step = 0; trial.lines_run < LINES && step < MOST_STEPS; step++) {
			peer_sends(trial.script.length);
			daemon_runs(100 * MILLISECOND);
		}
		check(trial.lines_run == LINES);
		shutdown(trial.peer_end, SHUT_WR);
		for (int step = 0; !trial.at_end_of_replies && step < MOST_STEPS; step++) {
			peer_reads();
			daemon_runs(MILLISECOND);
		}
		check(trial.at_end_of_replies);
		for (size_t at = 0; at < trial.received.length; at += 203)
			check(trial.received.data[at] == '<');
		close(trial.peer_end);
		finish();
	}
}

static void a_pause_of_the_daemon_is_not_taken_for_one_of_the_peer(UNUSED void **state)
{
	start(0, READS_ALL);
	trial.bad_luck = 0;
	check(write(trial.peer_end, "h0\n", 3) == 3);
	daemon_runs(0);
	peer_reads();
	check(trial.lines_run == 1 && !trial.received.length);
	daemon_runs(20 * MILLISECOND);
	daemon_runs(MILLISECOND);
	peer_reads();
	check(trial.received.length);
	close(trial.peer_end);
	finish();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_reader_gets_every_reply_whole_and_in_order),
		cmocka_unit_test(a_hang_up_at_any_point_loses_no_line_and_frees_the_slot),
		cmocka_unit_test(a_peer_that_never_reads_loses_only_whole_replies),
		cmocka_unit_test(a_pause_of_the_daemon_is_not_taken_for_one_of_the_peer),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
