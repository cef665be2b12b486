<#
.SYNOPSIS
Uses the packed packages as a newcomer would, in an empty folder outside the checkout: a first program, the tool, and the manual's code.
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

foreach ($name in 'Dikin', 'Dikin.Native', 'Dikin.Cli') {
    Assert-Holds "$name.$version.nupkg" "$name.dll", "$name.xml", 'README.md', 'LICENSE'
    Assert-Holds "$name.$version.snupkg" "$name.pdb"
}

$folder = [System.IO.Directory]::CreateTempSubdirectory('dikin-').FullName
$usualCache = $env:NUGET_PACKAGES
Push-Location $folder
try {
    # With a cache of its own and one source, a Dikin of the same version from another build cannot take the place of this one.
    $env:NUGET_PACKAGES = "$folder/cache"
    $feed = (New-Item -ItemType Directory feed).FullName
    Copy-Item "$packages/*.$version.nupkg" $feed
    $assets = Get-Content -Raw "$root/Managed/Dikin/obj/project.assets.json" | ConvertFrom-Json -AsHashtable
    foreach ($library in $assets.libraries.Values | Where-Object type -EQ package) {
        $assets.packageFolders.Keys | ForEach-Object { "$_/$($library.path)/*.nupkg" } | Where-Object { Test-Path $_ } |
            Copy-Item -Destination $feed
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

    Copy-Item -Recurse "$PSScriptRoot/manual" manual
    dotnet build manual --source $feed -o manual/out -v quiet -clp:NoSummary --nologo
    dotnet manual/out/Manual.dll "$root/README.md" (Get-ChildItem "$root/docs/*.md").FullName
}
finally {
    $env:NUGET_PACKAGES = $usualCache
    Pop-Location
    Remove-Item -Recurse -Force $folder -ErrorAction Continue
}
