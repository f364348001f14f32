"use strict";

/** The questions about the listener. Each reply is a text, which is empty if the question was left open. */
class AboutForm {
  constructor(parent) {
    this.fields = TEST.about.map((question, at) =>
      question.kind === "choice" ? AboutForm.choices(question, `about-${at}`) : AboutForm.line(question),
    );
    parent.replaceChildren(...this.fields);
  }

  static choices({ text, choices }, name) {
    const option = (value, words) =>
      element("label", { dir: "auto" }, element("input", { type: "radio", name, value }), words);
    const options = [...choices.map((choice) => option(choice, choice)), option("", "No reply")];
    return element("fieldset", {}, element("legend", { dir: "auto" }, text), element("div", {}, ...options));
  }

  static line({ text, kind }) {
    const input = element("input", { type: "text", maxLength: TEST.maxReply, autocomplete: "off", dir: "auto" });
    if (kind === "number") Object.assign(input, { className: "number", inputMode: "decimal" });
    input.oninput = () => input.setCustomValidity("");
    return element("label", { dir: "auto" }, element("span", {}, text), input);
  }

  get replies() {
    return this.fields.map((field) => field.querySelector('[type="text"], :checked')?.value.trim() ?? "");
  }

  /** Gives whether the replies can be stored, and otherwise points at the first that cannot. */
  check() {
    const pattern = new RegExp(`^(${TEST.numberPattern})?$`);
    const numbers = this.fields.flatMap((field) => [...field.querySelectorAll(".number")]);
    const wrong = numbers.find((input) => !pattern.test(input.value.trim().normalize("NFKC")));
    wrong?.setCustomValidity("Please give a number, such as 12 or 2.5.");
    wrong?.reportValidity();
    return !wrong;
  }

  focus() {
    this.fields[0].querySelector("input").focus();
  }
}
