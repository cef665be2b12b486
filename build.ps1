<#
.SYNOPSIS
Builds, tests, lints, benchmarks, documents or packs Dikin, tries the packages, or runs a sample under NativeAOT.
Arguments after the task go to its main dotnet command.

.EXAMPLE
dotnet pwsh build.ps1 bench --filter '*Cholesky*'
#>
$ErrorActionPreference = 'Stop'
$task = if ($args.Count -gt 0) { $args[0] } else { 'build' }
$rest = @($args | Select-Object -Skip 1)

# PowerShell expands wildcards in a native command's arguments, which would turn a filter into a list of files.
function Invoke-Dotnet([string[]] $Arguments) {
    $start = [System.Diagnostics.ProcessStartInfo]::new('dotnet', $Arguments)
    $start.WorkingDirectory = $PSScriptRoot
    $process = [System.Diagnostics.Process]::Start($start)
    $process.WaitForExit()
    if ($process.ExitCode -ne 0) { exit $process.ExitCode }
}

switch ($task) {
    'build' { Invoke-Dotnet ('build', '-c', 'Release' + $rest) }
    'test' { Invoke-Dotnet ('test', '-c', 'Release' + $rest) }
    'lint' {
        Invoke-Dotnet ('build', '-c', 'Release')
        # The build has run the analyzers and the style rules, which a full 'dotnet format' would run again.
        Invoke-Dotnet ('format', 'whitespace', '--folder', '--exclude', 'artifacts', '--verify-no-changes' + $rest)
    }
    'bench' {
        if ($rest.Count -eq 0) { $rest = '--filter', '*' }
        Invoke-Dotnet ('run', '--project', 'Perf', '-c', 'Release', '--' + $rest)
    }
    'release' {
        # The released library, which some benchmarks load beside this one.
        $folder = Join-Path $PSScriptRoot 'artifacts/release'
        New-Item -ItemType Directory -Force $folder | Out-Null
        git -C $PSScriptRoot archive --output "$folder/source.zip" 04961cc
        if ($LASTEXITCODE -ne 0) { exit $LASTEXITCODE }
        Expand-Archive -Force "$folder/source.zip" "$folder/source"
        Invoke-Dotnet ('publish', "$folder/source/Managed/Dikin", '-c', 'Release', '-p:RunAnalyzers=false', '-o', "$folder/out")
    }
    'reference' {
        Invoke-Dotnet ('build', 'Managed/Dikin.Cluster.Cli', '-c', 'Release', '-v', 'quiet')
        Invoke-Dotnet ('docfx', 'docs/api/docfx.json', '--warningsAsErrors', '--logLevel', 'warning' + $rest)
    }
    'pack' { Invoke-Dotnet ('pack', '-c', 'Release', '-o', 'artifacts/packages' + $rest) }
    'installed' {
        Invoke-Dotnet ('pack', '-c', 'Release', '-o', 'artifacts/packages' + $rest)
        & (Join-Path $PSScriptRoot '.ci/installed.ps1')
    }
    'aot' {
        Invoke-Dotnet ('publish', 'examples/Frontier', '-c', 'Release', '-p:PublishAot=true', '-p:RunAnalyzers=false',
            '--artifacts-path', 'artifacts/aot', '-o', 'artifacts/aot/program' + $rest)
        & (Join-Path $PSScriptRoot 'artifacts/aot/program/Frontier')
        exit $LASTEXITCODE
    }
    default {
        [Console]::Error.WriteLine("'$task' is not a task. Use build, test, lint, bench, release, reference, pack, installed or aot.")
        exit 2
    }
}
