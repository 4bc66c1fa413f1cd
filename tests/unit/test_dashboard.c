/* panelfeed's dashboard, as the daemon's content shows it. */
#include "unit.h"

#include "panelfeed/dashboard.h"
#include "scene.h"

static const char readings[] = "set sys.host raspberrypi\nset sys.ip 192.168.100.142\n"
			       "set sys.time 14:32\nset sys.date Sun 20 Dec\nset sys.cpu 100\n"
			       "set sys.memory 41\nset sys.disk 62\nset sys.temperature 47.2\n"
			       "set mpd.title Naima\nset mpd.artist Coltrane\n"
			       "set mpd.elapsed 0\nset mpd.duration 261";

static void show(struct dashboard dashboard)
{
	struct buf commands = { 0 };

	content_free(scene.content);
	scene.content = content_new(dashboard.rows, dashboard.columns, scene.at.now);
	dashboard.ttl = 15 * SECOND;
	dashboard_write(&dashboard, &commands);
	send_lines(readings);
	send_lines(commands.data);
	buf_free(&commands);
}

static void the_usual_sizes_look_like_this(UNUSED void **state)
{
	show((struct dashboard){ 4, 20, .has_temperature = true });
	assert_rows("raspberrypi    14:32|192.168.100.142 47°C|"
		    "CPU ███████████ 100%|RAM 41%     Disk 62%");
	show((struct dashboard){ 2, 16, .has_temperature = true });
	assert_rows("raspberrypi 47°C|192.168.100.142");
	assert_turns(5 * SECOND, "CPU 100%   14:32|RAM 41% Disk 62%");
	show((struct dashboard){ 2, 40, .has_temperature = false });
	assert_rows("raspberrypi  192.168.100.142       14:32|"
		    "CPU 100%   RAM 41%   Disk 62% Sun 20 Dec");
}

static void a_song_covers_the_rest_and_a_paused_one_takes_turns(UNUSED void **state)
{
	show((struct dashboard){ 4, 20, .playback = PLAYING, true, true });
	pass(20 * SECOND);
	assert_rows("       Naima|      Coltrane|▶ 0:00          4:21|····················");
	show((struct dashboard){ 2, 16, .playback = PAUSED, true, true });
	pass(5 * SECOND);
	assert_turns(5 * SECOND, "Naima - Coltrane|⏸ 0:00 ·········");
}

static void without_readings_it_goes_away(UNUSED void **state)
{
	show((struct dashboard){ 4, 20, .playback = PLAYING });
	pass(MINUTE);
	assert_turns(15 * SECOND, "");
}

static void every_size_takes_every_design(UNUSED void **state)
{
	for (int height = 1; height <= MAX_ROWS; height++) {
		for (int width = 8; width <= MAX_COLUMNS && height * width <= 80; width++) {
			for (int flags = 0; flags < 24; flags++) {
				show((struct dashboard){ height, width, 0, flags & 1, flags / 8,
							 flags & 2, flags & 4 });
				assert_contains(rows(), flags / 8 == PLAYING ? "Naima" : "r");
			}
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		scene_test(the_usual_sizes_look_like_this),
		scene_test(a_song_covers_the_rest_and_a_paused_one_takes_turns),
		scene_test(without_readings_it_goes_away),
		scene_test(every_size_takes_every_design),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
