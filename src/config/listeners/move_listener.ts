import type { DeviceType } from "../../kernel/mod.ts";
import { merged, sourcedMap } from "../../spec/mod.ts";
import type { ComponentDraft } from "../draft.ts";

/** `port` and `host` beside a device's parameters, as in `--set cryo.port=0`, belong to its first listener. */
export function moveListener(draft: ComponentDraft, type: DeviceType | undefined): ComponentDraft {
  const [first] = draft.listen?.parts?.keys() ?? [];
  if (first === undefined || !type) return draft;
  const isPlace = ([key]: [string, unknown]): boolean =>
    (key === "port" || key === "host") && !(key in type.params.shape);
  const params = [...draft.params.parts ?? []];
  if (!params.some(isPlace)) return draft;
  return {
    ...draft,
    params: sourcedMap(params.filter((entry) => !isPlace(entry)), draft.params.at),
    listen: merged(draft.listen, sourcedMap([[first, sourcedMap(params.filter(isPlace))]])),
  };
}
