/* Stops the service to use the display, saves the result, and starts the service again. */
#include "setup.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/script.h"
#include "terminal.h"

static struct setup current;

static void clean_up(void)
{
	trial_end(&current.trial);
	if (current.stopped_service && !unit_do(&current.service, "start"))
		fprintf(stderr, "%s could not be started again; see `systemctl status %s`.\n",
			current.service.name, current.service.name);
	draft_free(&current.draft);
	config_file_free(&current.file);
}

/* A mistake in the module or the bus does not matter, since both will be replaced. */
static void check_file(struct setup *setup)
{
	static const struct display stand_in = { .module = "dip204-6", .bus = "virtual" };
	const struct config_file *file = &setup->file;
	struct error error;

	if (!config_file_is_writable(file, &error))
		give_up("%s.", error.message);
	if (draft_make(&setup->draft, file, &stand_in, &error))
		return;
	if (!file->config) /* for the line number in the file as it is */
		config_parse(file->path, buf_string(&file->text), file->text.length, &error);
	give_up("%s\nCorrect that in %s, then run paneld-setup again.", error.message, file->path);
}

/*
 * LCDd takes no lock, so without this warning nothing would explain why the display shows its text.
 */
static void warn_of_lcdd(void)
{
	bool runs = false;
	glob_t names;

	if (glob("/proc/[0-9]*/comm", GLOB_NOSORT, NULL, &names) != 0)
		return;
	for (size_t i = 0; i < names.gl_pathc && !runs; i++) {
		struct buf name = { 0 };

		buf_read_file(&name, names.gl_pathv[i], 64);
		runs = strcmp(buf_string(&name), "LCDd\n") == 0;
		buf_free(&name);
	}
	globfree(&names);
	if (runs)
		say("LCDproc's LCDd is running. If it drives this display, stop it first:\n"
		    "    sudo systemctl disable --now lcdproc\n");
}

struct setup *setup_begin(const char *path)
{
	struct setup *setup = &current;
	struct error error;

	if (atexit(clean_up) != 0)
		abort();
	if (!config_file_read(&setup->file, path, &error))
		give_up("%s.", error.message);
	check_file(setup);
	setup->service = unit_for_config(setup->file.path);
	warn_of_lcdd();
	return setup;
}

/*
 * The service is stopped even if its file names a virtual display, since it may be running on older
 * settings.
 */
void setup_mention_service(const struct setup *setup)
{
	if (setup->service.active && !setup->stopped_service)
		say("The service %s will be stopped meanwhile, and started again afterwards.",
		    setup->service.name);
}

void setup_take_display(struct setup *setup)
{
	if (!setup->service.active || setup->stopped_service)
		return;
	if (!unit_do(&setup->service, "stop"))
		give_up("The service %s could not be stopped. Run paneld-setup with sudo.",
			setup->service.name);
	setup->stopped_service = true;
}

void setup_set_module(struct setup *setup, const char *name)
{
	copy_string(setup->display.module, sizeof setup->display.module, name);
}

const struct panel_settings *setup_settings(struct setup *setup)
{
	struct error error;

	if (!draft_make(&setup->draft, &setup->file, &setup->display, &error))
		give_up("The configuration would not be valid with this display: %s",
			error.message);
	return &setup->draft.config->display;
}

void setup_show(struct setup *setup, const struct panel_settings *settings)
{
	struct error error;

	if (!trial_show(&setup->trial, settings, &error))
		give_up("The display cannot be reached: %s.", error.message);
}

static void save(struct setup *setup)
{
	const struct display *display = &setup->display;
	struct buf backup = { 0 };
	struct error error;

	if (!script_check(setup->draft.config, &error))
		give_up("A command in the configuration does not suit the %s: %s\nCorrect it, then "
			"run paneld-setup again.",
			display->module, error.message);
	if (!config_file_save(&setup->file, &setup->draft.text, &backup, &error))
		give_up("%s.", error.message);
	say("Saved in %s.", setup->file.path);
	if (setup->draft.dropped.length)
		say("These keys under `display` did not fit this display, and were taken out: %s.",
		    setup->draft.dropped.data);
	if (backup.length)
		say("The old file is kept as %s.", backup.data);
	buf_free(&backup);
}

/* The service runs as another user, who may lack permissions that this one has. */
static bool start_service(const struct unit *service)
{
	static const char offline[] = "Display offline";
	struct buf status = { 0 };
	bool started = unit_do(service, "restart");

	if (!unit_do(service, "enable"))
		say("The service could not be set to start at boot.");
	unit_property(service, "StatusText", &status);
	if (!started)
		say("The service did not start. `sudo journalctl -u %s` tells why.", service->name);
	else if (strncmp(buf_string(&status), offline, strlen(offline)) == 0)
		say("The service runs, but reports: %s.", status.data);
	started = started && strncmp(buf_string(&status), offline, strlen(offline)) != 0;
	buf_free(&status);
	return started;
}

/* Without panelfeed, a working display would be blank. panelfeed feeds only the main service. */
static void start_dashboard(const struct unit *service)
{
	struct unit feed = unit_find("panelfeed");

	if (!*feed.name || strchr(service->name, '@'))
		say("It is blank until something is sent to it.");
	else if (unit_do(&feed, "enable") && unit_do(&feed, "restart"))
		say("It shows a dashboard of this machine, from panelfeed(8). To turn that off:\n"
		    "    sudo systemctl disable --now panelfeed");
	else
		say("It is blank, since panelfeed did not start; "
		    "see `sudo journalctl -u panelfeed`.");
}

bool setup_finish(struct setup *setup)
{
	save(setup);
	trial_end(&setup->trial);
	setup->stopped_service = false;
	if (!*setup->service.name) {
		say("\nNo systemd service reads this file. Start the daemon yourself, or restart "
		    "it if it runs; panelfeed then shows a dashboard of this machine:\n"
		    "    paneld --config %s &\n    panelfeed &",
		    setup->file.path);
	} else if (start_service(&setup->service)) {
		say("\nThe service %s now drives the display.", setup->service.name);
		start_dashboard(&setup->service);
	} else {
		return false;
	}
	const char *instance = strchr(setup->service.name, '@');
	struct buf client = { 0 };

	buf_printf(&client, "%spanelctl", *setup->service.name ? "sudo " : "");
	if (instance)
		buf_printf(&client, " -H /run/paneld-%s/paneld.sock", instance + 1);
	say("To show text of your own, and then to take it off again:\n"
	    "    %s line 1 Hello\n    %s page main remove",
	    client.data, client.data);
	say("For more to try, see `man paneld-recipes`.");
	buf_free(&client);
	return true;
}
