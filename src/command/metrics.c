/* The table of metrics, in both formats. */
#include "command/metrics.h"

#include <stdio.h>
#include <string.h>

#include "content/page.h"
#include "util/counters.h"
#include "util/log.h"

struct writer {
	enum metrics_format format;
	struct buf *out;
	const char *name; /* of the metric that is being written */
};

static double seconds(uint64_t ns)
{
	return (double)ns / (double)SECOND;
}

static void declare(struct writer *writer, const char *name, const char *type, const char *help)
{
	writer->name = name;
	if (writer->format == METRICS_PROMETHEUS)
		buf_printf(writer->out, "# HELP paneld_%s %s\n# TYPE paneld_%s %s\n", name, help,
			   name, type);
}

static void sample(struct writer *writer, const char *suffix, double value)
{
	buf_printf(writer->out, "%s%s%s %.15g\n",
		   writer->format == METRICS_STATS ? "stat " : "paneld_", writer->name, suffix,
		   value);
}

static void write_latency(struct writer *writer)
{
	uint64_t so_far = 0;
	char suffix[48];

	declare(writer, "command_to_glass_seconds", "histogram",
		"Time from a change of content to the end of its frame on the bus.");
	for (int i = 0; i < LATENCY_BUCKETS; i++) {
		so_far += counters.latency[i];
		snprintf(suffix, sizeof suffix, "_bucket{le=\"%g\"}",
			 seconds((uint64_t)latency_bounds[i]));
		sample(writer, suffix, (double)so_far);
	}
	sample(writer, "_bucket{le=\"+Inf\"}", (double)counters.latency_count);
	sample(writer, "_sum", seconds(counters.latency_ns));
	sample(writer, "_count", (double)counters.latency_count);
}

static int count_stale_rows(const struct content *content)
{
	nanos now = clock_now();
	int count = 0;

	for (size_t i = 0; i < content->page_count; i++)
		count += page_stale_rows(content->pages[i], now);
	return count;
}

void metrics_write(const struct service *service, enum metrics_format format, struct buf *out)
{
	const struct {
		const char *name;
		double value;
		const char *help;
	} metrics[] = {
		{ "display_online", !panel_fault(service->panel),
		  "1 unless the display is offline." },
		{ "stale_rows", count_stale_rows(service->content),
		  "Rows, on any page, past their ttl." },
		{ "alerts", service->content->alert_count, "Alerts that are raised." },
		{ "pages", service->content->page_count, "Pages, main included." },
		{ "clients", service->net->clients.total, "Connections on all listeners." },
		{ "frames_total", counters.frames, "Frames that differed from the one before." },
		{ "instructions_total", counters.instructions,
		  "Addresses and other instructions sent." },
		{ "bus_seconds_total", seconds(counters.bus_ns), "Time spent driving the bus." },
		{ "bus_errors_total", counters.bus_errors, "Transfers that failed." },
		{ "repairs_total", counters.repairs, "Repairs completed." },
		{ "corrupt_bytes_total", counters.corrupt_bytes,
		  "Wrong bytes that read_back found." },
		{ "commands_total", counters.commands, "Commands taken, on every front end." },
		{ "command_errors_total", counters.command_errors, "Commands that failed." },
		{ "refusals_total", counters.refusals, "Peers, requests and tokens turned away." },
		{ "dropped_reply_bytes_total", counters.dropped_reply_bytes,
		  "Replies that nobody read." },
		{ "dropped_log_lines_total", log_dropped_count(),
		  "Log lines that standard error did not take." },
		{ "save_errors_total", counters.save_errors,
		  "Writes of the state file that failed." },
		{ "keys_total", counters.keys, "Key presses." },
	};
	struct writer writer = { format, out, NULL };

	for (size_t i = 0; i < LENGTH(metrics); i++) {
		declare(&writer, metrics[i].name,
			strstr(metrics[i].name, "_total") ? "counter" : "gauge", metrics[i].help);
		sample(&writer, "", metrics[i].value);
	}
	declare(&writer, "writes_total", "counter",
		"Bytes written to each of the controller's RAMs.");
	sample(&writer, "{ram=\"ddram\"}", (double)counters.ddram_writes);
	sample(&writer, "{ram=\"cgram\"}", (double)counters.cgram_writes);
	sample(&writer, "{ram=\"segram\"}", (double)counters.segram_writes);
	write_latency(&writer);
}
