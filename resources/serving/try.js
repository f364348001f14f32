// The page on which to try the served voices. Its links are relative, so a token in the page's path goes with them.
"use strict";

const WAV_HEADER_BYTES = 44;
const part = (id) => document.getElementById(id);
let voices = [];
let underWay = null;

function address(path) {
  return new URL(path + location.search, location.href);
}

async function ask(path, options) {
  const response = await fetch(address(path), options).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The server cannot be reached. Is it still running?");
  });
  if (response.ok) return response;
  const refusal = await response.json().catch(() => null);
  throw new Error(refusal?.error?.message ?? `The server answered with status ${response.status}.`);
}

function order() {
  const [speed, pitch] = [part("speed").valueAsNumber, part("pitch").valueAsNumber];
  return { input: part("text").value, voice: part("voice").value, preset: part("preset").value, speed, pitch };
}

function showChoices() {
  for (const id of ["speed", "pitch"]) part(`${id}-value`).textContent = `${part(id).valueAsNumber.toFixed(2)}×`;
  const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  part("command").textContent = [
    `curl ${quoted(address("v1/audio/speech").href)} -o speech.mp3`,
    "-H 'Content-Type: application/json'",
    `-d ${quoted(JSON.stringify(order()))}`,
  ].join(" \\\n  ");
}

function showVoice() {
  const voice = voices.find((each) => each.id === part("voice").value);
  const text = part("text");
  part("preset").replaceChildren(...voice.presets.map((name) => new Option(name, name)));
  part("credit").textContent = voice.credit;
  text.lang = voice.locale.replace("_", "-");
  if (!text.value || voices.some((each) => each.example === text.value)) text.value = voice.example;
  showChoices();
}

// Yields the server-sent events of a response. Unlike bare sound, they carry the notices of the whole text.
async function* eventsOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const events = (rest + read.value).split("\n\n");
    rest = events.pop();
    for (const event of events) yield JSON.parse(event.slice("data: ".length));
  }
}

// Joins the parts of a streamed WAV file, whose header could not yet state the length.
function wholeWav(parts) {
  const size = parts.reduce((sum, bytes) => sum + bytes.length, 0);
  const header = new DataView(parts[0].buffer);
  header.setUint32(4, size - 8, true);
  header.setUint32(WAV_HEADER_BYTES - 4, size - WAV_HEADER_BYTES, true);
  const seconds = (size - WAV_HEADER_BYTES) / header.getUint32(28, true);
  return { file: new Blob(parts, { type: "audio/wav" }), seconds };
}

async function fetchSpeech(signal) {
  const body = JSON.stringify({ ...order(), response_format: "wav", stream_format: "sse" });
  const headers = { "Content-Type": "application/json" };
  const parts = [];
  for await (const event of eventsOf(await ask("v1/audio/speech", { method: "POST", headers, body, signal }))) {
    if (event.error) throw new Error(event.error.message);
    if (event.type === "speech.audio.done") return { ...wholeWav(parts), notices: event.notices };
    parts.push(Uint8Array.from(atob(event.audio), (letter) => letter.charCodeAt(0)));
  }
  throw new Error("The server stopped before the speech was finished.");
}

async function speak() {
  stop();
  const request = (underWay = new AbortController());
  part("error").textContent = "";
  part("notices").replaceChildren();
  part("status").textContent = "Making the speech…";
  try {
    const { file, seconds, notices } = await fetchSpeech(request.signal);
    URL.revokeObjectURL(part("player").src);
    part("player").src = part("save").href = URL.createObjectURL(file);
    part("result").hidden = false;
    part("status").textContent = `${seconds.toFixed(1)} seconds of speech`;
    for (const notice of notices) part("notices").appendChild(document.createElement("li")).textContent = notice;
    // A browser that forbids playing still shows the player.
    part("player").play().catch(() => {});
  } catch (error) {
    if (request.signal.aborted) return;
    part("result").hidden = true;
    part("status").textContent = "";
    part("error").textContent = error.message;
  } finally {
    if (underWay === request) underWay = null;
  }
}

function stop() {
  if (underWay) part("status").textContent = "Stopped";
  underWay?.abort();
  part("player").pause();
}

async function start() {
  voices = (await (await ask("v1/models")).json()).data;
  part("voice").replaceChildren(...voices.map((voice) => new Option(`${voice.id} (${voice.language})`, voice.id)));
  showVoice();
}

part("form").addEventListener("submit", (event) => {
  event.preventDefault();
  speak();
});
part("form").addEventListener("input", showChoices);
part("voice").addEventListener("change", showVoice);
part("stop").addEventListener("click", stop);
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") stop();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    part("form").requestSubmit();
  }
});
start().catch((error) => (part("error").textContent = error.message));
