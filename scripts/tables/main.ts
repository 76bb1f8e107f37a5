// Writes the look-up tables in docs/reference. A name gets its row, and its sentence, from where it is declared:
//
//   an action, reason, tag, field or event   its doc comment; a `// Heading` line in the interface starts a section
//   a setting, function or component         its doc comment
//   a prefab, or a family of tags            `@prefab name Sentence.` or `@tag *_word Sentence.` above a statement
//   a tunable, property or config key        the description of its schema; a tunable's may give ", in UNIT"
//
// A row shows the first paragraph of a comment, or only the first sentence for an export of keelson/sim.
import { writeFileSync } from "node:fs";
import { generatePages } from "./pages.ts";

for (const [path, text] of generatePages()) writeFileSync(new URL(`../../${path}`, import.meta.url), text);
