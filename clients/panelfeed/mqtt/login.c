/* Sets a client up, and runs it until the broker has accepted or refused it. */
#include "login.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ANSWER_TIME (10 * SECOND)

const char *mosquitto_failure(int result)
{
	if (result == MOSQ_ERR_EAI)
		return gai_strerror(errno);
	if (result == MOSQ_ERR_KEEPALIVE)
		return "it has stopped answering";
	if (result == MOSQ_ERR_CONN_LOST || result == MOSQ_ERR_NO_CONN ||
	    (result == MOSQ_ERR_ERRNO && errno == EPROTO))
		return "it closed the connection";
	return mosquitto_strerror(result);
}

/* The first failure is the cause, and the later ones follow from it. */
static PRINTF(2) void note_failure(struct login *login, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (!*login->failure)
		vsnprintf(login->failure, sizeof login->failure, format, args);
	va_end(args);
}

static void on_answer(UNUSED struct mosquitto *client, void *arg, int code)
{
	enum { BAD_PASSWORD = 4, NOT_AUTHORIZED };
	struct login *login = arg;

	login->answered = true;
	if (code == BAD_PASSWORD || code == NOT_AUTHORIZED)
		note_failure(login, "it refused the log-in; check user and password_file");
	else if (code)
		note_failure(login, "%s", mosquitto_connack_string(code));
}

/* Only the log says what was wrong with a certificate. */
static void on_log(UNUSED struct mosquitto *client, void *login, int level, const char *text)
{
	if (level == MOSQ_LOG_ERR)
		note_failure(login,
			     "TLS failed (%s); check ca_file, the port, and that the "
			     "certificate names this host",
			     text);
}

static void log_in(struct job *job)
{
	struct login *login = CONTAINER_OF(job, struct login, job);

	if (*login->failure)
		return;
	int result = mosquitto_connect(login->client, login->host, login->port, KEEPALIVE_SECONDS);
	nanos deadline = clock_now() + ANSWER_TIME;

	/* The pause is for libmosquitto 2.0, which spins when a TLS handshake is cut off. */
	while (!result && !login->answered && clock_now() < deadline) {
		clock_wait_until(clock_now() + MILLISECOND);
		result = mosquitto_loop(login->client, 1000, 1);
	}
	if (result == MOSQ_ERR_CONN_LOST || result == MOSQ_ERR_PROTOCOL)
		note_failure(login,
			     "it closed the connection; if that port takes TLS, set ca_file");
	else if (result || !login->answered)
		note_failure(login, "%s",
			     result ? mosquitto_failure(result) : "it does not answer");
	mosquitto_connect_callback_set(login->client, NULL);
	mosquitto_log_callback_set(login->client, NULL);
}

static void free_login(struct job *job)
{
	struct login *login = CONTAINER_OF(job, struct login, job);

	mosquitto_destroy(login->client);
	free(login);
}

/*
 * The id is the same at each connection. The broker then ends an old, dead connection at once, and
 * not later with a last will that would overwrite our "yes".
 */
static struct mosquitto *new_display_client(const char *topic, struct login *login)
{
	char host[HOST_SIZE] = "", id[32], will[TOPIC_SIZE + sizeof "/online"];

	gethostname(host, sizeof host - 1);
	snprintf(id, sizeof id, "paneld%08x%08x", hash_bytes(host, strlen(host)),
		 hash_bytes(topic, strlen(topic)));
	snprintf(will, sizeof will, "%s/online", topic);
	struct mosquitto *client = must(mosquitto_new(id, true, login));

	mosquitto_will_set(client, will, (int)strlen("no"), "no", 1, true);
	return client;
}

struct login *login_new(const struct mqtt_settings *settings, bool as_display,
			void (*done)(struct job *job), void *owner)
{
	const struct server_settings *server = &settings->server;
	struct login *login = xzalloc(sizeof *login);

	login->job = (struct job){ .run = log_in, .done = done, .free = free_login };
	login->owner = owner;
	login->port = server->port;
	copy_string(login->host, sizeof login->host, server->host);
	login->client = as_display ? new_display_client(settings->topic, login)
				   : must(mosquitto_new(NULL, true, login));
	mosquitto_int_option(login->client, MOSQ_OPT_TCP_NODELAY, 1);
	mosquitto_connect_callback_set(login->client, on_answer);
	mosquitto_log_callback_set(login->client, on_log);
	if (*server->user && mosquitto_username_pw_set(login->client, server->user,
						       *server->password ? server->password : NULL))
		note_failure(login, "MQTT does not allow the user's name; check user");
	if (settings->ca_file &&
	    mosquitto_tls_set(login->client, settings->ca_file, NULL, NULL, NULL, NULL))
		note_failure(login, "cannot read %s", settings->ca_file);
	return login;
}
