//! For each language, a few lines with what trips a lexer: comment signs in strings, quotes in
//! comments, nesting, raw strings and character literals.

#[rustfmt::skip]
pub(crate) const SAMPLES: &[(&str, &str)] = &[
    ("a.c", "/* it's a\n block */ char *text = \"say \\\"// not\\\" here\"; // don't\nchar quote = '\"'; int after = 4 / 2;\n"),
    ("a.cpp", "auto raw = R\"X(one )\" two\n/* three */)X\"; // real\nint big = 1'000; int after = 2; /** docs */\n"),
    ("a.cs", "class Box { string path = @\"dir\\\"; /* one */ string raw = \"\"\"\n two // \
         three\n \"\"\"; char quote = '\"'; int after; } /// docs\n"),
    ("a.css", "/* it's\n long */ a::after { content: \"/* not */\"; color: red; }\n"),
    ("a.dart", "/* outer /* inner */ still */ var text = '''one\n// two'''; /// docs\nvar after = \"it's\";\n"),
    ("a.ex", "text = \"one # two\" # it's\nmark = ?\"\nlong = \"\"\"\n# three\n\"\"\"\nafter_all = 1\n"),
    ("a.erl", "% it's\nmain() -> Mark = $\", Text = \"one % two\", done. % last\n"),
    ("a.go", "package main\nvar raw = `one \\\n// two\\` // it's\nvar quote = '\"' /* three */\nvar after = \"four\"\n"),
    ("a.hs", "{- outer {- inner -} still -}\nnext' value = \"one -- two\" -- it's\nquote = '\"'\nafter = 1\n"),
    ("a.tf", "# it's\nname = \"one # two\" // three\nbody = <<EOT\n# four\nEOT\nafter = 1 /* five */\n"),
    ("a.html", "<!-- it's\n long --><img alt=\"one <!-- two\"><div>after</div>\n"),
    ("A.java", "/** docs */ class Box { String text = \"\"\"\n one \"// two\"\n \"\"\"; char quote = '\"'; // it's\n int after; }\n"),
    ("a.js", "const pattern = /[\"']one\\//; // it's\nconst half = total / two / three;\nconst \
         text = `four\n// five`; /* six */ after('seven');\n"),
    ("a.jsx", "const page = open &&\n  <div title=\"one\" onClick={() => run('two')}>\n it's /* text // here {/* three */}\n \
         {list.map((item) => <br />)}</div>; // four\nconst less = small <large; after('five');\n"),
    ("a.jl", "#= outer #= inner =# still =#\nflipped = matrix' * other # it's\nquoted = '\"'\nafter = \"one # two\"\n"),
    ("a.kt", "/* outer /* inner */ still */\nval raw = \"\"\"one \\\n// two\"\"\" // it's\nval quote = '\"'\nval after = 1\n"),
    ("a.lua", "--[==[ one ]] two\n]==] local text = [[three\n-- four]] -- it's\nlocal after = list[index] .. 'five'\n"),
    ("a.nix", "# it's\n{ text = ''\n one # two\n ''; /* three */ after = \"four # five\"; }\n"),
    ("a.ml", "(* outer (* inner *) still *)\nlet same (value : 'a) = \"one (* two\"\nlet quote = '\"'\nlet after = {|three \" four|}\n"),
    ("a.php", "<?php\n# it's\n$text = <<<EOT\n// one\nEOT;\n#[Marked]\nfunction after() { return 'two /* three'; } /* four */\n"),
    ("a.ps1", "<# it's\n long #>\n$text = \"one `\" two\"\n# three\n$after = 'four # five\\'\n$last = 1\n"),
    ("a.py", "def run():\n    \"\"\"Docs with 'quotes'\n    # and more.\"\"\"\n    text = 'one # \
         two'  # it's\n    return after('''three\n\"four\"''', \"\\\"five\")\n"),
    ("a.r", "#' docs\ntext <- 'one\n# two' # it's\nafter <- \"three\"\n"),
    ("a.rb", "=begin\nit's\n=end\nlist << item # one\ntext = <<~EOT\n  # two\nEOT\nafter = name =~ /three\"/\nlast = 'four'\n"),
    ("a.rs", "/* outer /* inner */ still */\n/// it's docs\nfn run<'life>(text: &'life str) { \
         take(r#\"one \" // two\n\"#, '\"', b'\\'', \"three\\\\\"); after() } // four\n"),
    ("a.scala", "/* outer /* inner */ still */\nobject Box { val raw = \"\"\"one \\\n// two\"\"\" \
         // it's\n val quote = '\"'\n val after = 1 }\n"),
    ("a.sh", "count=${#list} # it's\necho 'one \\' after \\\" plain\ncat <<'EOT'\n# two\nEOT\nlast \"three # four\"\n"),
    ("a.swift", "/* outer /* inner */ still */\nlet raw = #\"one \" two\"# // it's\nlet text = \"\"\"\n// three\n\"\"\"\nlet after = 1\n"),
    ("a.toml", "# it's\npath = 'one\\' # two\ntext = \"\"\"\n# three\n\"\"\"\nafter = true\n"),
    ("a.ts", "/** docs */ function run(value: number) { return /one'/.test(`two\n/* three */`); } // it's\nconst after = 4 / 2;\n"),
    ("a.yml", "# it's\nplain: isn't quoted#here # one\ntext: \"two # three\"\nafter: 'four\\'\nlast: five\n"),
    ("a.zig", "/// it's docs\nconst text =\n    \\\\one \" // two\n;\nconst quote = '\"'; // three\nconst after = \"four\";\n"),
];
