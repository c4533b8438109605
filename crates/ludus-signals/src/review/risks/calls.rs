//! New calls that run programs, turn data into code, or use the network.

use std::sync::LazyLock;

use ludus_rules::activity::LineChange;
use ludus_rules::queue::{Risk, RiskKind};
use regex::bytes::Regex;

use super::file::{File, Line, pattern, quoted};
use crate::lexer::{Region, Role};
use crate::work::listing::Scanners;

#[derive(Clone, Copy, PartialEq)]
enum Call {
    /// Through a shell. Even a test seldom needs that.
    Shell,
    Program,
    Evaluation,
    Unpickling,
    Network,
}

/// For the languages of these names. The group `call`, or else the whole match, is what a note quotes.
#[rustfmt::skip]
const CALLS: &[(&str, Call, &str)] = &[
    ("Python", Call::Shell, r"\bos\.(system|popen)\b | \bshell\s*=\s*True | \bpty\.spawn\b"),
    ("Python", Call::Program, r"(?<call> \bsubprocess\.(run|call|check_call|check_output|Popen|getoutput|getstatusoutput)
        | \bos\.(exec[lv]\w*|spawn\w+|posix_spawnp?) | \bcreate_subprocess_(exec|shell) | \bPopen | \bcheck_output ) \s*\("),
    ("Python", Call::Evaluation, r"(^\s*|[^.\w\s]\s*|\breturn\s+) (?<call> eval|exec ) \s*\("),
    ("Python", Call::Unpickling, r"(?<call> \b(c?[pP]ickle|cloudpickle|dill|marshal|joblib|torch)\.loads? | \bshelve\.open
        | \bjsonpickle\.decode | \byaml\.(unsafe_load|full_load|load|load_all) | \bread_pickle | \bUnpickler ) \s*\(
        | allow_pickle\s*=\s*True"),
    ("Python", Call::Network, r"(?<call> \b(requests|httpx)\.(get|post|put|patch|delete|request|Session|Client|AsyncClient)
        | \burl(open|retrieve) | \bsocket\.(socket|create_connection) | \bHTTPS?Connection | \baiohttp\.ClientSession
        | \bsmtplib\.SMTP\w* | \bftplib\.FTP ) \s*\("),
    ("JavaScript TypeScript Vue", Call::Program, r"(?<call> \bchild_process\.\w+ | \b(execSync|execFile|execFileSync|spawnSync|execa\w*)
        | \bBun\.spawn\w* | \bDeno\.(run|Command) ) \s*\( | (^\s*|[^.\w\s]\s*|\b(await|return)\s+) (?<bare> exec|spawn ) \s*\("),
    ("JavaScript TypeScript Vue", Call::Evaluation, r"(^\s*|[^.\w\s]\s*|\breturn\s+) (?<bare> eval ) \s*\(
        | (?<call> \bnew\s+Function | \bvm\.run\w+ ) \s*\("),
    ("JavaScript TypeScript Vue", Call::Unpickling, r"(?<call> \bunserialize | \bv8\.deserialize ) \s*\("),
    ("JavaScript TypeScript Vue", Call::Network, r"(^\s*\(?|[^.\w\s]\s*|\b(await|return)\s+) (?<bare> fetch ) \s*\( [^:]*($|[,)])
        | (?<call> \bhttps?\.(get|request) | \baxios(\.(get|post|put|request))? | \bnew\s+(XMLHttpRequest|WebSocket)
        | \b(net|tls)\.(connect|createConnection) | \bsendBeacon ) \s*\("),
    ("Rust", Call::Program, r"\bCommand::new\b | \blibc::(system|exec[lv]\w*)\b"),
    ("Rust", Call::Network, r"\b(reqwest|ureq)::(blocking::)?(get|post|Client|Agent)\b | \bTcpStream::connect\b"),
    ("Go", Call::Program, r"\bexec\.Command(Context)?\b | \bsyscall\.Exec\b | \bos\.StartProcess\b"),
    ("Go", Call::Network, r"\bhttp\.(Get|Post|PostForm|NewRequest\w*)\b | \b(net|tls)\.Dial\w*"),
    ("Ruby", Call::Program, r"(^\s*|[^.\w\s]\s*|Kernel\.) (?<bare> system|exec|spawn ) [\s(] | \bOpen3\.\w+ | \bIO\.popen\b"),
    ("Ruby", Call::Evaluation, r"(^\s*|[^.\w\s]\s*) (?<bare> eval ) [\s(]"),
    ("Ruby", Call::Unpickling, r"\bMarshal\.(load|restore)\b | \b(YAML|Psych)\.(unsafe_load|load)\b"),
    ("Ruby", Call::Network, r"\bNet::HTTP\b | \bURI\.open\b | \bTCPSocket\.(new|open)\b"),
    ("PHP", Call::Program, r"(^|[^>:\w$]) (?<bare> shell_exec|exec|system|passthru|proc_open|popen ) \s*\("),
    ("PHP", Call::Evaluation, r"(^|[^>:\w$]) (?<bare> eval ) \s*\("),
    ("PHP", Call::Unpickling, r"(^|[^>:\w$]) (?<bare> unserialize ) \s*\("),
    ("PHP", Call::Network, r"\b(curl_exec|fsockopen|stream_socket_client)\b"),
    ("Java Kotlin Scala", Call::Program, r"\bProcessBuilder\s*\( | \bgetRuntime\(\)\s*\.exec\b"),
    ("Java Kotlin Scala", Call::Unpickling, r"(?<call> \bObjectInputStream | \bXMLDecoder ) \s*\( | \.enableDefaultTyping\b"),
    ("Java Kotlin Scala", Call::Network, r"\.open(Connection|Stream)\b | \bHttpClient\.new\w+ | \bnew\s+Socket\b | \bOkHttpClient\("),
    ("C C++ Objective-C", Call::Program, r"(^|[^>.:\w]|std::) (?<bare> system|popen|exec[lv]p?e?|posix_spawnp?|CreateProcess[AW]?
        | ShellExecute[AW]? ) \s*\("),
    ("C C++ Objective-C", Call::Network, r"(?<call> \bcurl_easy_perform | \bgetaddrinfo | \bgethostbyname ) \s*\("),
    ("C#", Call::Program, r"\bProcess\.Start\b | \bnew\s+ProcessStartInfo\b"),
    ("C#", Call::Unpickling, r"\bnew\s+(Binary|Soap|Los)Formatter\b | \bTypeNameHandling\.(All|Auto|Objects)\b"),
    ("C#", Call::Network, r"\bnew\s+(HttpClient|WebClient|TcpClient)\b | \bWebRequest\.Create\b"),
    ("Shell PowerShell Make Dockerfile", Call::Network, r"(^|[\s;|&(`@]) (?<bare> curl|wget|nc|Invoke-WebRequest|Invoke-RestMethod ) \s+[-h$]
        | /dev/tcp/"),
];

/// Each row of [`CALLS`] is built only when a file of its language is met.
static PATTERNS: LazyLock<Vec<std::sync::OnceLock<Regex>>> =
    LazyLock::new(|| CALLS.iter().map(|_| std::sync::OnceLock::new()).collect());
/// It makes an otherwise unsafe way of loading safe.
static SAFEGUARD: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"SafeLoader | weights_only\s*=\s*True | allowed_classes"));
static PIPED_DOWNLOAD: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"\b(curl|wget|base64)\s [^|]* \| \s*(sudo\s+)?(ba|z)?sh\b | \b(ba|z)?sh\s+(-c\s+.?\$|<)\((curl|wget)\s",
    )
});

pub(super) fn find(file: &File) -> Vec<Risk> {
    let language = file.listing.language;
    let mut risks = Vec::new();
    if matches!(language.role, Role::Logic | Role::Configuration) {
        let piped = file.new_lines().filter(|line| PIPED_DOWNLOAD.is_match(line.text));
        let note = "hands a shell what it downloads or decodes";
        risks.extend(piped.map(|line| file.note_at(line, RiskKind::ProcessExecution, note)));
    }
    let mut code = None;
    for ((languages, call, source), built) in CALLS.iter().zip(PATTERNS.iter()) {
        let applies = languages.split(' ').any(|name| name == language.name)
            && (*call == Call::Shell || !file.is_sample());
        if !applies {
            continue;
        }
        let regex = built.get_or_init(|| pattern(source));
        // Lexing takes longer than searching, and is seldom needed.
        if file.new_lines().any(|line| regex.is_match(line.text)) {
            let code = code.get_or_insert_with(|| code_alone(file));
            risks.extend(new_calls(file, code, *call, regex));
        }
    }
    risks
}

/// Each line without its comments and the contents of its strings.
fn code_alone(file: &File) -> Vec<Vec<u8>> {
    let mut lines = Vec::new();
    for excerpt in &file.listing.excerpts {
        let mut scanners = Scanners::new(file.listing.language, excerpt);
        for (change, text) in &excerpt.lines {
            let mut code = Vec::new();
            scanners.scan(*change, text, |region, range| match region {
                Region::Code => code.extend(&text[range]),
                Region::String => code.extend(b"$"),
                Region::Comment | Region::Documentation => {}
            });
            lines.push(code);
        }
    }
    lines
}

fn new_calls(file: &File, code: &[Vec<u8>], call: Call, regex: &Regex) -> Vec<Risk> {
    let named = |(line, code): (&Line<'_>, &Vec<u8>)| {
        let found = regex.captures(code).filter(|_| !SAFEGUARD.is_match(code))?;
        let name = found.name("call").or(found.name("bare")).or(found.get(0))?;
        Some((line.number, line.change, line.is_new, quoted(name.as_bytes())))
    };
    let calls: Vec<_> = file.lines.iter().zip(code).filter_map(named).collect();
    let times = |name: &str, side: LineChange| {
        calls.iter().filter(|(_, change, _, other)| *change == side && other == name).count()
    };
    let is_news = |name: &str| match call {
        // One more request says little in a file that is there to make them.
        Call::Network => times(name, LineChange::Context) + times(name, LineChange::Removed) == 0,
        _ => times(name, LineChange::Added) > times(name, LineChange::Removed),
    };
    let (kind, action) = match call {
        Call::Shell => (RiskKind::ProcessExecution, "runs a shell command"),
        Call::Program => (RiskKind::ProcessExecution, "runs a program"),
        Call::Evaluation => (RiskKind::ProcessExecution, "runs text as code"),
        Call::Unpickling => (RiskKind::Deserialization, "loads data that can run code"),
        Call::Network => (RiskKind::Network, "uses the network"),
    };
    let mut judged = Vec::new();
    let mut risks = Vec::new();
    for (number, _, _, name) in calls.iter().filter(|(_, _, is_new, _)| *is_new) {
        if !judged.contains(&name) && is_news(name) {
            let note = format!("{action} with {name}");
            risks.push(Risk { line: Some(*number), ..file.note(kind, note) });
        }
        judged.push(name);
    }
    risks
}
