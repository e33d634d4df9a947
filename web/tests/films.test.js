// Films: the player with its voice, and recording in the browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { deflateRawSync } from "node:zlib";
import { Lab, PHONE, profile, serve, until } from "./lab.js";
import { browser, open } from "./setup.js";

const FILM = `
[film]
title = "A <b>tug</b>"
size = "320x180"
fps = 5
voice = "talks/my voice.wav"

[[shot]]
scene = "retriever"
to = 40
length = 40
caption = "The estimates converge."

[[shot]]
from = 20
length = 20
sweep = { key = "controller.rls.alpha", from = 0.1, to = 0.5 }
caption = "The slope sets the pace."
`;
const linkTo = (film) => `#film-text=${deflateRawSync(film).toString("base64url")}`;
const tone = (seconds) => execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", `sine=r=16000:d=${seconds}`, "-f", "wav", "-"], { maxBuffer: 1 << 24 });

function watchTheVoice() {
  const { play } = HTMLMediaElement.prototype;
  HTMLMediaElement.prototype.play = function watched() {
    window.voice = this;
    return play.call(this);
  };
}

test("a film from a link plays with its voice, and waits while the viewer explores", async (t) => {
  const voice = tone(60);
  const site = await serve((name, bytes) => (name === "talks/my voice.wav" ? voice : bytes));
  t.after(site.close);
  const context = await profile(t, browser, site);
  await context.addInitScript(watchTheVoice);
  const lab = await Lab.open(context, site.url + linkTo(FILM));
  const heard = () => lab.page.evaluate(() => window.voice && { time: window.voice.currentTime, isPaused: window.voice.paused });
  await lab.waitForText("A <b>tug</b>");
  assert.equal((await lab.report()).film.isPlaying, false);
  await lab.press("Space");
  await until("the voice", async () => (await heard())?.time > 1);
  await lab.slide("surface slope", 0.9);
  const { film: paused } = await lab.waitFor("the pause", ({ film }) => !film.isPlaying);
  await until("the voice to stop", async () => (await heard()).isPaused);

  await lab.click("Resume");
  const { film: resumed } = await lab.waitFor("playback", ({ film }) => film.isPlaying && film.time > paused.time);
  assert.notEqual(resumed.text, paused.text);
  await lab.click("Transcript", "The slope sets the pace.");
  await until("the voice to follow", async () => (await heard()).time > 40);
  await lab.waitFor("the sweep", ({ film }) => film.shot === 1);
});

test("a voice that is missing, or is outside the site's folder, is named, and the film plays on", async (t) => {
  const lab = await open(t, linkTo(FILM.replace("talks/my voice", "../elsewhere")));
  await lab.waitForText("elsewhere.wav");
  await lab.go(linkTo(FILM));
  await lab.waitForText("my voice.wav");
  await lab.press("Space");
  await lab.waitFor("playback", ({ film }) => film.time > 1);
});

test("a film that is dropped with its voice is recorded with both", async (t) => {
  const lab = await open(t);
  const film = FILM.replace("talks/", "").replace("length = 40", "length = 1").replace("length = 20", "length = 1");
  await lab.page.evaluate(
    ([text, bytes]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], "my voice.wav"));
      dataTransfer.items.add(new File([text], "tug.toml"));
      document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [film, [...tone(2)]],
  );
  await lab.waitForText("A <b>tug</b>");
  const downloads = new Map();
  lab.page.on("download", (download) => downloads.set(download.suggestedFilename(), download));
  await lab.click("Record the film");
  await until("both files", () => downloads.has("tug.mp4") && downloads.has("tug.vtt"));
  const options = ["-v", "error", "-count_frames", "-show_streams", "-of", "json", await downloads.get("tug.mp4").path()];
  const { streams } = JSON.parse(execFileSync("ffprobe", options));
  assert.equal(streams.find((stream) => stream.codec_name === "h264").nb_read_frames, "10");
  assert.ok(Math.abs(streams.find((stream) => stream.codec_name === "aac").duration - 2) < 0.1);
});

test("a built-in film plays on a phone", async (t) => {
  const lab = await open(t, "#film=film-ramp", PHONE);
  await lab.click("Play");
  await lab.waitForText("The task is to point the boresight");
});
