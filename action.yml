name: Ludus check
description: Finds a pull request's duplicates, risks and reviewers, and weighs it, without running any of its code.
branding:
  icon: shield
  color: blue

inputs:
  token:
    description: Reads the pull request. It must also be allowed to write to it for `comment`, labels and `close-on`.
    default: ${{ github.token }}
  server:
    description: The address of a Ludus server, to add the author's standing.
    default: ""
  comment:
    description: "`true` keeps one comment up to date."
    default: "false"
  label:
    description: A label to set when `label-on` is met.
    default: ""
  label-on:
    description: Any of `suspect`, `low_quality`, `denounced`, `duplicate`, `risk` and a spam score such as 0.9, with commas between.
    default: suspect
  duplicate-label:
    description: A label to set while the pull request seems to repeat an earlier one.
    default: ""
  risk-label:
    description: A label to set while the pull request has risk notes.
    default: ""
  look-back:
    description: A scheduled run checks the open pull requests that have changed within this time.
    default: 3h
  close-on:
    description: When to close the pull request, written like `label-on` but without `duplicate` and `risk`. By default never.
    default: ""
  fail-on:
    description: When to fail the job, written like `label-on`. By default never.
    default: ""
  policy:
    description: The path of a Ludus policy on the base branch.
    default: ""

outputs:
  verdict:
    description: "`ok`, `low_quality` or `suspect`; `unknown` if GitHub could not be reached."
    value: ${{ steps.check.outputs.verdict }}
  work:
    description: In about one ordinary line of logic.
    value: ${{ steps.check.outputs.work }}
  spam-score:
    description: From 0 to 1. It ranks changes for attention, and is high for an honest typo fix too.
    value: ${{ steps.check.outputs.spam-score }}
  malice-score:
    description: From 0 to 1.
    value: ${{ steps.check.outputs.malice-score }}
  vouch:
    description: "`vouched`, `denounced` or `unknown`, by VOUCHED.td."
    value: ${{ steps.check.outputs.vouch }}
  tier:
    description: The author's tier from 0 to 3, if they are a member on `server`.
    value: ${{ steps.check.outputs.tier }}
  duplicate-of:
    description: The number of the earliest pull request that seems to make the same change, if there is one.
    value: ${{ steps.check.outputs.duplicate-of }}
  risks:
    description: The kinds of its risk notes, such as `secret,network`.
    value: ${{ steps.check.outputs.risks }}
  reviewers:
    description: The logins of up to three people who have lately worked on its files, with commas between.
    value: ${{ steps.check.outputs.reviewers }}

runs:
  using: composite
  steps:
    # Only a release has binaries. For any other ref it is built below.
    - id: download
      shell: bash
      env:
        RELEASE: ${{ github.server_url }}/${{ github.action_repository }}/releases/download/${{ github.action_ref }}
      run: |
        tarball="ludus-$(uname -s)-$(uname -m).tar.gz"
        mkdir -p "$RUNNER_TEMP/ludus" && cd "$RUNNER_TEMP/ludus"
        if curl -fsL --fail-early --retry 3 --remote-name-all "$RELEASE/$tarball" "$RELEASE/$tarball.sha256"; then
          shasum -a 256 -c "$tarball.sha256"
          tar -xzf "$tarball" bin
          echo "done=true" >> "$GITHUB_OUTPUT"
        fi

    - id: source
      if: steps.download.outputs.done != 'true'
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        echo "digest=$(find Cargo.* crates -type f | LC_ALL=C sort | git hash-object --stdin-paths | git hash-object --stdin)" >> "$GITHUB_OUTPUT"

    - id: cache
      if: steps.download.outputs.done != 'true'
      uses: actions/cache@v5
      with:
        path: ${{ runner.temp }}/ludus
        key: ludus-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.digest }}

    # In the Action's own folder, so that no configuration in the workspace reaches Cargo.
    - if: steps.download.outputs.done != 'true' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        rustup toolchain install 1.95 --profile minimal --no-self-update
        cargo +1.95 install --locked --path crates/ludus-cli --root "$RUNNER_TEMP/ludus" --target-dir "$RUNNER_TEMP/ludus-build"

    # Inputs go through the environment, so that none is ever read as shell.
    - id: check
      shell: bash
      env:
        GH_TOKEN: ${{ inputs.token }}
        SERVER: ${{ inputs.server }}
        COMMENT: ${{ inputs.comment }}
        LABEL: ${{ inputs.label }}
        LABEL_ON: ${{ inputs.label-on }}
        DUPLICATE_LABEL: ${{ inputs.duplicate-label }}
        RISK_LABEL: ${{ inputs.risk-label }}
        LOOK_BACK: ${{ inputs.look-back }}
        CLOSE_ON: ${{ inputs.close-on }}
        FAIL_ON: ${{ inputs.fail-on }}
        POLICY: ${{ inputs.policy }}
      run: |
        "$RUNNER_TEMP/ludus/bin/ludus" action --server="$SERVER" --comment="$COMMENT" --label="$LABEL" \
          --label-on="$LABEL_ON" --duplicate-label="$DUPLICATE_LABEL" --risk-label="$RISK_LABEL" \
          --look-back="$LOOK_BACK" --close-on="$CLOSE_ON" --fail-on="$FAIL_ON" --policy="$POLICY"
