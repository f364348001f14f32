"use strict";

// Turns the static page into a served one. workbench/listening/remote/hosting.py is the other side.

const RETRY_MS = { first: 250, longest: 4000 };
const PATIENCE_MS = 15000;
const TRIALS_AHEAD = 6;

/** The server has understood a request and turned it down, so that sending it again would not help. */
class Refused extends Error {}

async function call(route, message) {
  const options = { method: "POST", body: JSON.stringify(message), headers: { "content-type": "application/json" } };
  let response;
  try {
    response = await fetch(route, { ...options, signal: AbortSignal.timeout?.(PATIENCE_MS) });
    if (response.ok) return await response.json();
  } catch {
    // To the listener, a dead server, a proxy's error page and a broken connection are all the same.
  }
  if ([400, 410, 413, 422].includes(response?.status)) throw new Refused((await response.text()).trim());
  throw new Error("The server cannot be reached just now. Please try again in a moment.");
}

/** The browser's storage, which may be blocked or full. */
const storage = {
  attempt(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  },
  read: (key) => storage.attempt((items) => JSON.parse(items.getItem(key))),
  write: (key, value) => storage.attempt((items) => items.setItem(key, JSON.stringify(value))),
  remove: (key) => storage.attempt((items) => items.removeItem(key)),
  keys: (prefix) => (storage.attempt(Object.keys) ?? []).filter((key) => key.startsWith(prefix)),
};

/** A sitting that is kept in the browser first, and sent until the server says that it is on its disk. */
class ServedSitting extends Sitting {
  static byToken = new Map();
  code = "";
  trouble = null;
  isSending = false;

  /** `place` is the server's. Answers that this browser has beyond those are sent at once. */
  constructor(place) {
    const { order, check, token } = place.record;
    const kept = storage.read(Sitting.prefix + token);
    TEST.orders[order] = { check, trials: place.trials };
    super(place.record);
    this.save({ replies: place.record.replies ?? kept?.replies ?? null, heard: kept?.heard });
    Object.assign(this, { stored: place.stored, code: place.code, hasStoredReplies: Boolean(place.record.replies) });
    ServedSitting.byToken.set(token, this);
    this.send();
  }

  get isSent() {
    return this.stored >= this.count && (this.hasStoredReplies || !this.replies);
  }

  get completionCode() {
    return this.code;
  }

  get wouldLoseAnswers() {
    return !this.isSent && super.wouldLoseAnswers;
  }

  get farewell() {
    if (this.isFinished && this.isSent) return ["Thank you", "All your answers are stored. You can close this page."];
    if (this.isFinished) return ["Nearly done", "Your last answers are still to be sent. Please keep this page open."];
    const later = this.isSaved ? "open the same link again in this browser" : "keep the link below";
    return ["Stopped", `You have done ${this.count} of ${this.trials.length}. To go on later, ${later}.`];
  }

  reply(replies) {
    super.reply(replies);
    this.send();
  }

  answer(values, typed, seconds) {
    super.answer(values, typed, seconds);
    this.send();
  }

  /** Goes on in the background until all is stored, or the server refuses it. */
  async send() {
    if (this.isSending || this.isSent) return showConnection();
    this.isSending = true;
    showConnection();
    let pause = RETRY_MS.first;
    do {
      try {
        const hasReplies = Boolean(this.replies);
        this.accept(await call("save", this.record));
        Object.assign(this, { trouble: null, hasStoredReplies: hasReplies });
      } catch (error) {
        this.trouble = error;
      }
      showConnection();
      if (this.trouble instanceof Refused) break;
      if (this.trouble) await new Promise((resolve) => setTimeout(resolve, pause));
      pause = this.trouble ? Math.min(2 * pause, RETRY_MS.longest) : RETRY_MS.first;
    } while (!this.isSent);
    this.isSending = false;
    if (this === sitting) sounds.fetchAhead();
  }

  accept({ stored, code, answers }) {
    Object.assign(this, { stored, code });
    if (!answers) return;
    const before = this.count;
    this.save({ answers: [...answers, ...this.record.answers.slice(answers.length)] });
    if (this !== sitting) return;
    if (screenId === "trial" && this.count !== before) showTrial();
    showProblem("You have also answered in another window or browser. The answers that arrived first are kept.");
  }
}

/** The sounds of the next few trials, so that a listener can go on for a while without the server. */
const sounds = {
  addresses: new Map(),

  async fetchAhead() {
    const ahead = sitting.trials.slice(sitting.count, sitting.count + TRIALS_AHEAD);
    const wanted = new Set(ahead.flatMap((trial) => [trial.reference, ...trial.clips]).filter(Boolean));
    for (const [clip, address] of this.addresses) {
      if (wanted.has(clip) || !address) continue;
      URL.revokeObjectURL(address);
      this.addresses.delete(clip);
    }
    // One at a time, which leaves the browser's few connections free for the answers.
    if (this.isFetching) return;
    const clip = [...wanted].find((each) => !this.addresses.has(each));
    if (!clip) return;
    this.isFetching = true;
    try {
      const response = await fetch(`audio/${clip}`);
      if (response.ok) this.addresses.set(clip, URL.createObjectURL(await response.blob()));
    } catch {
      // It is asked for again with the next trial, or when the server is back.
    }
    this.isFetching = false;
    if (this.addresses.has(clip)) this.fetchAhead();
  },
};

const notice = element("p", { id: "connection", className: "notice", hidden: true });
const storedSign = element("p", { id: "stored", className: "hint" });
const personalLink = element("input", { type: "text", readOnly: true, onfocus: () => personalLink.select() });
const personal = element(
  "label",
  { id: "personal" },
  "To go on in another browser, use this link. It is yours alone, so do not pass it on.",
  personalLink,
);

function troubleText({ trouble, count, stored, isSaved }) {
  if (trouble instanceof Refused) {
    return `${trouble.message} Your latest answers were not stored. Please stop, download them and send the file.`;
  }
  const waiting = count - stored > 1 ? `${count - stored} answers are` : "Your last answer is";
  const where = isSaved ? "kept in this browser" : "kept only while this page is open";
  return `The server cannot be reached. ${waiting} ${where}, and will be sent as soon as it is back.`;
}

function showConnection() {
  const troubled = [sitting, ...ServedSitting.byToken.values()].find((each) => each?.trouble);
  const text = troubled ? troubleText(troubled) : "";
  // A screen reader would read out the same words after every attempt.
  if (notice.textContent !== text) notice.textContent = text;
  notice.hidden = !text;
  storedSign.textContent = sitting?.count ? (sitting.isSent ? "All answers are stored" : "Sending…") : "";
  if (screenId !== "rest") return;
  [byId("rest-heading").textContent, byId("rest-text").textContent] = sitting.farewell;
  byId("code").value = sitting.code;
  byId("completion").hidden = !sitting.code;
  byId("download").hidden = !sitting.trouble;
  personal.hidden = sitting.isFinished;
  personalLink.value = `${location.origin}${location.pathname}#own=${sitting.record.token}`;
}

/** Returns the sitting of a token, or null if the server has none. It waits for a server that is away. */
async function recall(token) {
  while (!ServedSitting.byToken.has(token)) {
    try {
      // This comes first for the sake of a server that was restored from a backup, and no longer knows the listener.
      const kept = storage.read(Sitting.prefix + token);
      if (kept) await call("save", kept).catch(() => {});
      new ServedSitting(await call("place", { token }));
    } catch (error) {
      if (error instanceof Refused) return null;
      showProblem("The server cannot be reached. This page will go on as soon as it is back.");
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS.longest));
    }
  }
  return ServedSitting.byToken.get(token);
}

keeper = {
  usesFiles: false,
  privacy: "The name that you give and your answers are sent to the person who invited you.",
  /** The key of a token that was sent to join with, in case the reply is lost and the page is loaded again. */
  joiningKey: `joining:${TEST.id}`,
  joining: null,

  async sittings() {
    const linked = /^#own=([0-9a-f]{32})$/.exec(location.hash)?.[1];
    const kept = storage.keys(Sitting.prefix).map((key) => key.slice(Sitting.prefix.length));
    const tokens = new Set([linked, ...kept, ...ServedSitting.byToken.keys()].filter(Boolean));
    const found = await Promise.all([...tokens].map(recall));
    // The address bar is what people copy to invite a friend.
    if (linked && found[0]?.isSaved) history.replaceState(null, "", location.pathname + location.search);
    if (linked && !found[0]) setTimeout(() => showProblem("This personal link belongs to no listener of this test."));
    return found.filter(Boolean);
  },

  async begin(name) {
    const known = [...ServedSitting.byToken.values()].find((each) => each.name === name);
    if (known) return known;
    const earlier = this.joining ?? storage.read(this.joiningKey);
    const random = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0"));
    this.joining = earlier?.name === name ? earlier : { name, token: random.join("") };
    storage.write(this.joiningKey, this.joining);
    const begun = new ServedSitting(await call("join", this.joining));
    this.joining = null;
    storage.remove(this.joiningKey);
    // Without storage, only the address can bring a listener who reloads back to their place.
    if (!begun.isSaved) history.replaceState(null, "", `#own=${begun.record.token}`);
    return begun;
  },

  address(clip) {
    queueMicrotask(() => sounds.fetchAhead());
    return sounds.addresses.get(clip) ?? `audio/${clip}`;
  },
};

notice.setAttribute("role", "status");
document.querySelector("header").prepend(storedSign);
document.querySelector("main").append(notice);
byId("rest-text").after(personal);
byId("stop").firstChild.textContent = "Stop for now ";
byId("unsaved").textContent =
  "This browser cannot keep your place. Bookmark this page to come back, and do not pass its address on.";
new MutationObserver(showConnection).observe(byId("rest"), { attributeFilter: ["hidden"] });
addEventListener("hashchange", () => location.reload());
addEventListener("beforeunload", (event) => sitting && !sitting.isSent && event.preventDefault());
