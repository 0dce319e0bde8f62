#!/usr/bin/env bash
# A one-node Slurm whose files are all in the present folder. Run it in network, host-name and process namespaces of its
# own: the daemons listen on every address, and the end of this script then ends all that they started.
# Its argument is the CPU on which jobs run.
set -euo pipefail
here=$PWD
ip link set lo up
# With no address but 127.0.0.1, the C library resolves none for Slurm.
ip address add 192.0.2.1/32 dev lo
hostname localhost

mkdir state spool
head -c 128 /dev/urandom >munge.key
chmod 600 munge.key
# munged wants every user to be able to reach its socket.
chmod 711 .
cat >slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$here/munge.socket
StateSaveLocation=$here/state
SlurmdSpoolDir=$here/spool
SlurmctldPidFile=$here/slurmctld.pid
SlurmdPidFile=$here/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
KillWait=2
MaxArraySize=4
NodeName=node1 NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=node1 Default=YES State=UP
CONF
export SLURM_CONF=$here/slurm.conf

munged --foreground --key-file="$here/munge.key" --socket="$here/munge.socket" --pid-file="$here/munged.pid" \
  --seed-file="$here/munged.seed" &
until [ -S munge.socket ]; do
  kill -0 $!
  sleep 0.05
done
slurmctld -D &
# Held to one CPU, as a job is on a node that it shares.
taskset --cpu-list "$1" slurmd -D -N node1 &
wait -n
