//! Recognises coding tools, which sign commits as co-authors. Several have people's names.

/// No person goes by these.
const PLAIN_TOOLS: &str = "opencode chatgpt openhands copilot coderabbit coderabbitai cursoragent codeium tabnine \
    kilocode roocode codebuddy codewhisperer claudecode git-ai pullfrog";
/// A person may go by these, so the rest of the name or the address must show that it is the tool.
const TOOLS: &str = "aider amazon amp anthropic antigravity augment auggie claude cline codex cody continue crush cubic cursor \
    deepseek devin droid factory gemini glm goose gpt grok jules junie kilo kimi kiro letta lovable manus minimax mistral \
    openai openclaw oz qoder qodo qwen replit roo sisyphus sourcery sweep trae v0 vibe warp windsurf zed";
/// With a tool's name, these make it a product or a model.
const PRODUCT_WORDS: &str = "ai agent app assist assistant autofix bot by cascade cli code coder coding dev developer flash \
    github google haiku max mini opus plus powered pro q sonnet turbo";
const MAKERS: &str = "aider.chat alibabacloud.com alibaba-inc.com all-hands.dev amazon.com ampcode.com anthropic.com \
    augmentcode.com charm.land claude.ai cline.bot codeium.com cognition.ai continue.dev cubic.dev cursor.com cursor.sh \
    deepseek.com devin.ai factory.ai google.com jetbrains.com kiro.dev letta.com lovable.dev mistral.ai moonshot.ai \
    moonshot.cn openai.com openclaw.ai opencode.ai qwen.ai replit.com roocode.com sisyphuslabs.ai sourcegraph.com \
    sourcery.ai trae.ai v0.dev warp.dev windsurf.com x.ai z.ai zed.dev block.xyz";
/// The part before the `@` that is nobody's mailbox.
const ROLES: &str = "noreply no-reply agent bot ai assistant";

fn among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// "Qwen3-Coder 2.5" has the words "qwen" and "coder".
fn words(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|c: char| !c.is_alphanumeric());
    let stems = parts.map(|part| match part {
        "v0" => part,
        _ => part.trim_end_matches(|c: char| c.is_ascii_digit()),
    });
    stems.filter(|stem| *stem == "q" || (stem.len() > 1 && !stem.starts_with(char::is_numeric)))
}

fn is_tool(word: &str) -> bool {
    among(TOOLS, word) || among(PLAIN_TOOLS, word)
}

/// `name` and `address` are in lower case.
pub(super) fn is_coding_tool(name: &str, address: &str) -> bool {
    // A tool often adds its model in brackets. Aider also adds itself to a person's name that way.
    let (name, remark) = name.split_once('(').unwrap_or((name, ""));
    let (local, domain) = address.rsplit_once('@').unwrap_or((address, ""));
    let is_tools_word = |word| is_tool(word) || among(PRODUCT_WORDS, word);
    let is_named_as_tool = words(name).any(is_tool) && words(name).all(is_tools_word);

    let is_role = among(ROLES, local) || local.ends_with("-agent");
    let is_from_maker = MAKERS.split(' ').any(|maker| {
        domain.strip_suffix(maker).is_some_and(|before| before.is_empty() || before.ends_with('.'))
    });
    let is_product = words(name).count() > 1
        || name.split([' ', '-']).skip(1).any(|word| word.starts_with(char::is_numeric))
        || words(name).any(|word| among(PLAIN_TOOLS, word))
        || words(remark).any(is_tool);
    let has_tools_address = is_role || (is_from_maker && words(local).all(is_tools_word));
    // A tool that is not listed here still tends to sign as "Name <noreply@name.ai>".
    let is_namesake = domain.split('.').next() == words(name).next()
        && (domain.ends_with(".ai") || words(name).any(|word| among(ROLES, word)));

    (is_named_as_tool && (is_product || has_tools_address))
        || (is_role && (is_from_maker || is_namesake))
        || among(PLAIN_TOOLS, name.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_tool_signature(signature: &str) -> bool {
        let signature = signature.to_lowercase();
        let (name, address) = signature.trim_end_matches('>').split_once(" <").unwrap();
        is_coding_tool(name, address)
    }

    #[test]
    fn tools_are_known_in_their_several_spellings() {
        for tool in [
            "Qwen-Coder <qwen-coder@alibabacloud.com>",
            "Amp <amp@ampcode.com>",
            "OpenCode (some-model) <tool@example.org>",
            "aider (some-model) <aider@aider.chat>",
            "Claude Opus 4.5 (1M context) <claude@example.org>",
            "GPT-5 <gpt@example.org>",
            "Gemini CLI <cli@example.org>",
            "Warp <agent@warp.dev>",
            "Junie <junie@jetbrains.com>",
            "Newtool <noreply@newtool.ai>",
        ] {
            assert!(is_tool_signature(tool), "{tool}");
        }
    }

    #[test]
    fn people_with_a_tools_name_or_employer_are_people() {
        for person in [
            "Amp Example <amp@example.org>",
            "Claude <claude@example.org>",
            "Devin Example <devin@google.com>",
            "Jules <jules.example@google.com>",
            "Ada Example (aider) <ada@example.org>",
            "Ada Example <ada@anthropic.com>",
            "Ada <noreply@ada.example>",
            "Kimi Ai Example <kimi@example.org>",
        ] {
            assert!(!is_tool_signature(person), "{person}");
        }
    }
}
