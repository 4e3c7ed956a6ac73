import { type Attributes, type Child, el } from "./element.ts";

let fieldsMade = 0;

export function input(attributes: Attributes): HTMLInputElement {
  return el("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
}

export function select(options: [value: string, text: string][]): HTMLSelectElement {
  return el(
    "select",
    { required: true },
    options.map(([value, text]) => el("option", { value }, text)),
  );
}

export function field(label: string, control: HTMLElement, hint?: string): HTMLElement {
  control.id = `field-${++fieldsMade}`;
  const hintId = `${control.id}-hint`;
  if (hint) control.setAttribute("aria-describedby", hintId);
  return el(
    "div",
    { class: "field" },
    el("label", { for: control.id }, label),
    control,
    hint && el("small", { id: hintId }, hint),
  );
}

/** A second submission is ignored while the first is under way. */
export function form(
  attributes: Attributes,
  onSubmit: () => Promise<void> | void,
  ...children: Child[]
): HTMLFormElement {
  const element = el("form", attributes, children);
  element.addEventListener("submit", async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    try {
      await onSubmit();
    } finally {
      element.ariaBusy = null;
    }
  });
  return element;
}

export function submitButton(text: string, attributes: Attributes = { class: "primary" }): HTMLButtonElement {
  return el("button", { type: "submit", ...attributes }, text);
}

/** Empty and hidden until something goes wrong. */
export function alertLine(text?: string): HTMLElement {
  return el("p", { class: "notice bad", role: "alert" }, text);
}
