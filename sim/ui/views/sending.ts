import { completeRequest, parseRequest, REQUEST_FORMS } from "../model/request.ts";
import type { Binding, Workspace } from "../view.ts";
import { Prompt, type Question } from "./prompt.ts";

/** The key that asks for a new packet, sends it and traces it. */
export function sending(workspace: Workspace): Binding {
  const question: Question = {
    label: "send",
    placeholder: REQUEST_FORMS,
    history: [],
    complete: (text) => completeRequest(text, workspace.place.network),
    submit(text) {
      const { place } = workspace;
      const step = parseRequest(text);
      try {
        place.openEntry(place.session.insert(place.entry, step));
      } catch (error) {
        // Even an attempt that fails has used the lab that this place was looking at.
        workspace.place = place.carriedTo(place.session);
        throw error;
      }
      workspace.showTrace();
    },
  };
  const run = (): void => workspace.ask(new Prompt(question));
  return { keys: { s: 0, ":": 0 }, label: "s", help: "Send a new packet", hint: ["s", "send"], run };
}
