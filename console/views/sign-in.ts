import { failureText } from "../failure.ts";
import { el, fill } from "../parts/element.ts";
import { alertLine, field, form, input, submitButton } from "../parts/fields.ts";

export function showSignIn(signIn: (key: string) => Promise<void>, why?: string): void {
  // It has no name, so no form submission could put it in a URL.
  const key = input({
    type: "password",
    required: true,
    pattern: "\\s*mts_[!-~]+\\s*",
    title: "A key starts with mts_",
  });
  const alert = alertLine(why);
  const submit = async (): Promise<void> => {
    fill(alert);
    await signIn(key.value.trim()).catch((error: unknown) => fill(alert, failureText(error)));
  };
  const entry = form(
    { class: "panel" },
    submit,
    el("h1", {}, "MTS Settlement Gateway"),
    field("API key", key, "It is kept in this tab only, until you sign out or close the tab."),
    alert,
    submitButton("Open the console"),
  );
  document.title = "Sign in · MTS Settlement Gateway";
  fill(document.body, el("main", { class: "sign-in" }, entry));
  key.focus();
}
