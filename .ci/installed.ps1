<#
.SYNOPSIS
Uses the packed packages as a newcomer would, in an empty folder outside the checkout: a first program, the tools, and the manual's code.
#>
$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
$root = Split-Path $PSScriptRoot
$packages = Join-Path $root 'artifacts/packages'
$version = ([xml](Get-Content -Raw "$root/Directory.Build.props")).Project.PropertyGroup.Version

function Assert-Holds([string] $Package, [string[]] $Entries) {
    $archive = [System.IO.Compression.ZipFile]::OpenRead((Join-Path $packages $Package))
    $missing = $Entries | Where-Object { $_ -notin $archive.Entries.Name }
    $archive.Dispose()
    if ($missing) { throw "$Package lacks $missing." }
}

foreach ($name in 'Dikin', 'Dikin.Native', 'Dikin.Cli', 'Dikin.Cluster', 'Dikin.Cluster.Cli') {
    $assembly = $name -eq 'Dikin.Cluster.Cli' ? 'dikin-cluster' : $name
    Assert-Holds "$name.$version.nupkg" "$assembly.dll", "$assembly.xml", 'README.md', 'LICENSE'
    Assert-Holds "$name.$version.snupkg" "$assembly.pdb"
}

$folder = [System.IO.Directory]::CreateTempSubdirectory('dikin-').FullName
$usualCache = $env:NUGET_PACKAGES
Push-Location $folder
try {
    # With a cache of its own and one source, a Dikin of the same version from another build cannot take the place of this one.
    $env:NUGET_PACKAGES = "$folder/cache"
    $feed = (New-Item -ItemType Directory feed).FullName
    Copy-Item "$packages/*.$version.nupkg" $feed
    foreach ($project in 'Dikin', 'Dikin.Cluster') {
        $assets = Get-Content -Raw "$root/Managed/$project/obj/project.assets.json" | ConvertFrom-Json -AsHashtable
        foreach ($library in $assets.libraries.Values | Where-Object type -EQ package) {
            $assets.packageFolders.Keys | ForEach-Object { "$_/$($library.path)/*.nupkg" } | Where-Object { Test-Path $_ } |
                Copy-Item -Destination $feed
        }
    }
    Copy-Item -Recurse "$root/examples" examples -Exclude ControlLoop, Frontier

    # The README's first program, in a new project.
    dotnet new console -o first --no-restore | Out-Null
    dotnet add first package Dikin --version $version --no-restore | Out-Null
    [regex]::Match((Get-Content -Raw "$root/README.md"), '(?s)```csharp\s(.*?)```').Groups[1].Value | Set-Content first/Program.cs
    dotnet build first --source $feed -o first/out -v quiet -clp:NoSummary --nologo
    dotnet first/out/first.dll

    dotnet tool install Dikin.Cli --version $version --tool-path tools --source $feed | Out-Null
    tools/dikin info
    $result = tools/dikin solve examples/workshop.mps --json --quiet --report report.html | ConvertFrom-Json
    if ($result.status -ne 'optimal' -or [Math]::Abs($result.objective - 2200) -gt 1e-4) { throw "The tool answered $result." }
    if (-not (Select-String -Quiet '<img' report.html)) { throw 'The report has no plot.' }
    tools/dikin portfolio online examples/prices.csv --quiet | Out-Null

    # The same batch here, and on a cluster that one command starts with no configuration.
    dotnet tool install Dikin.Cluster.Cli --version $version --tool-path tools --source $feed | Out-Null
    $batch = 'batch', 'examples/workshop.mps', 'examples/scenarios.csv', '--variables', 'all', '--quiet', '--output'
    tools/dikin @batch local.csv | Out-Null
    if ([Math]::Abs([double](Import-Csv local.csv)[0].objective - 2200) -gt 1e-4) { throw 'The batch has a wrong answer.' }
    $start = [System.Diagnostics.ProcessStartInfo]::new("$folder/tools/dikin-cluster", 'worker')
    $start.RedirectStandardOutput = $true
    $worker = [System.Diagnostics.Process]::Start($start)
    try {
        if ($worker.StandardOutput.ReadLine() -notlike '*is ready*') { throw 'The worker did not start.' }
        tools/dikin-cluster @batch cluster.csv | Out-Null
    }
    finally {
        $worker.Kill()
        $worker.WaitForExit()
    }
    if ((Get-Content -Raw cluster.csv) -cne (Get-Content -Raw local.csv)) { throw 'The cluster and the local batch differ.' }

    Copy-Item -Recurse "$PSScriptRoot/manual" manual
    dotnet build manual --source $feed -o manual/out -v quiet -clp:NoSummary --nologo
    dotnet manual/out/Manual.dll "$root/README.md" (Get-ChildItem "$root/docs/*.md").FullName
}
finally {
    $env:NUGET_PACKAGES = $usualCache
    Pop-Location
    Remove-Item -Recurse -Force $folder -ErrorAction Continue
}
