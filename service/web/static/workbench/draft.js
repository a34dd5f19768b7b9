// Unsaved work: its states for undo and redo, and the present one in the browser's storage.
// A state is never changed, so that states can share their parts.

import { byId, tell, text } from "./page.js";

const MOST_STEPS = 500;

export class Draft {
  #past = [];
  #future = [];
  #saved;
  #key;
  #changed;
  #form;

  // `form` packs a state for the storage, and unpacks it.
  constructor(key, saved, changed, form = { pack: (state) => state, unpack: (stored) => stored }) {
    this.#form = form;
    this.#key = `taktline:${key}`;
    this.#changed = changed;
    this.#saved = this.now = saved;
    const stored = this.#read();
    if (stored) {
      this.#past.push(saved);
      this.now = stored;
    }
    byId("restored").hidden = !stored;
    byId("undo").addEventListener("click", () => this.undo());
    byId("redo").addEventListener("click", () => this.redo());
    byId("discard").addEventListener("click", () => this.change(this.#saved));
    this.#showSteps();
  }

  get unsaved() {
    return this.now !== this.#saved;
  }

  change(state) {
    if (state === this.now) return;
    this.#past = [...this.#past.slice(-MOST_STEPS), this.now];
    this.#future = [];
    this.#become(state);
  }

  // Takes the server's tidying of the present state, which is no step of the user's.
  amend(state) {
    if (state === this.now) return;
    if (!this.unsaved) this.#saved = state;
    this.now = state;
    this.#write();
  }

  undo() {
    if (!this.#past.length) return;
    this.#future.push(this.now);
    this.#become(this.#past.pop());
  }

  redo() {
    if (!this.#future.length) return;
    this.#past.push(this.now);
    this.#become(this.#future.pop());
  }

  // Handles Ctrl+Z, Ctrl+Shift+Z and Ctrl+Y, and says whether the key was one of them.
  takesKey(event) {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key)) return false;
    event.preventDefault();
    if (key === "y" || event.shiftKey) this.redo();
    else this.undo();
    return true;
  }

  // The work is stored on the server.
  leaveFor(address) {
    this.#saved = this.now;
    this.#write();
    document.body.inert = true; // A second click must not store it twice.
    addEventListener("pageshow", () => location.reload());
    location.assign(address);
  }

  #become(state) {
    this.now = state;
    tell("");
    if (!this.unsaved) byId("restored").hidden = true;
    this.#showSteps();
    this.#changed();
    this.#write();
  }

  #showSteps() {
    byId("undo").disabled = !this.#past.length;
    byId("redo").disabled = !this.#future.length;
  }

  #read() {
    try {
      const stored = localStorage.getItem(this.#key);
      return stored && this.#form.unpack(JSON.parse(stored));
    } catch {
      return null;
    }
  }

  #write() {
    try {
      localStorage.removeItem(this.#key);
      if (this.unsaved) localStorage.setItem(this.#key, JSON.stringify(this.#form.pack(this.now)));
    } catch {
      if (this.unsaved) tell("warning", text("notStored"));
    }
  }
}
